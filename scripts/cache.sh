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

# A short name for a file's contents.
digest() {
    sha256sum <"$1" | cut -c1-12
}
