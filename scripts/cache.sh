# shellcheck shell=bash
# The cache outside the checkout, shared by every clone.

MANET_CACHE=${MANET_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/manet-multipath}

die() {
    echo "manet-multipath: $*" >&2
    exit 1
}

# fill_once FOLDER COMMAND...: runs `COMMAND... FOLDER` unless it has succeeded before.
# What an interrupted run left is thrown away, and a second caller waits for the first.
fill_once() {
    local folder=$1
    shift
    mkdir -p "$(dirname "$folder")"
    (
        flock 9
        if [[ ! -e $folder/.complete ]]; then
            rm -rf "$folder"
            "$@" "$folder" >&2
            touch "$folder/.complete"
        fi
    ) 9>"$folder.lock"
}

# debian_source FOLDER ARGUMENT...: goes to the folder, and runs `apt-get source` there.
# With package lists of its own, so that the machine's sources stay as they are.
debian_source() {
    mkdir -p "$1/apt/lists/partial" "$1/apt/parts"
    cd "$1" || return
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
        'Label: Debian' 'Created-By: Packages' | sort -u >apt/sources.list
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$1/apt/sources.list"
        -o "Dir::Etc::SourceParts=$1/apt/parts" -o "Dir::State::Lists=$1/apt/lists"
        -o "Dir::Cache=$1/apt")
    "${apt[@]}" update
    "${apt[@]}" source "${@:2}"
}

# A short name for a file's contents.
digest() {
    sha256sum <"$1" | cut -c1-12
}
