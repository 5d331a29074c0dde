"""Updates docs/protocol-reference.md from the core's source."""

import re
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "rust/core/src"
SECTIONS = {
    "The definition": "Definition Built built Parameter Values ConfigError",
    "Rules": "Rules Paths Disjoint Answering",
    "Methods": "Protocol",
    "What a method sees": "Here Neighbour Metrics Search RequestCopy Relaying Answer Path RouteKey "
    "Packet Role MessageKind Tick Dice Frame Handover",
    "Helpers": "answer_each best_first node_disjoint Addr Nanos MILLISECOND SECOND seconds",
    "Parts": "Part",
}
# The page is written by hand up to the first of those sections.
PAGE = SOURCE.parents[2] / "docs/protocol-reference.md"
COMMENTS = r"(?:{0}(?:///|#\[).*\n)*"
TIDYING = [
    (r"^ *#\[(?!derive|non_exhaustive).*\n", ""),
    (r"\[(`[\w:]+`|survey)\](?:\(\S+\))?", r"\1"),
    (r"\bText\b", "&'static str"),
    (r"^(pub struct .*) \{\n\}", r"\1 { /* private */ }"),
    (r"(?<=;\n)\}\n\nimpl Part \{\n", ""),
]


def without_body(item: str, indent: str) -> str:
    """A function becomes its signature. Anything else stays whole."""
    signature = re.match(COMMENTS.format(indent) + r".*\bfn (?s:.*?)(?= \{\}?\n)", item)
    return signature.group() + ";\n" if signature else item


def items(text: str, indent: str) -> Iterator[str]:
    """rustfmt starts each item at this indent, and puts all but its last line deeper."""
    first = rf"{indent}[a-z].*\n"
    rest = rf"(?:\n*{indent}[ )}}\]].*\n)*"
    for item in re.finditer("^" + COMMENTS.format(indent) + first + rest, text, re.MULTILINE):
        if "#[doc(hidden)]" not in item.group().split(f"\n{indent} ")[0]:
            yield item.group()


def public_part(item: str) -> str:
    opening = re.match(COMMENTS.format("") + r"(impl|pub struct|pub trait).* \{\n", item)
    if not opening:
        return without_body(item, "")
    members = items(item[opening.end() :], "    ")
    shown = [m for m in members if re.search(r"^    pub ", m, re.M) or opening[1] == "pub trait"]
    body = "".join(without_body(member, "    ") for member in shown)
    return opening.group() + body + "}\n" if shown or opening[1] != "impl" else ""


def render() -> str:
    texts = (path.read_text("utf-8") for path in sorted(SOURCE.rglob("*.rs")))
    everything = [item for text in texts for item in items(text, "")]
    page = PAGE.read_text("utf-8").split(f"\n## {next(iter(SECTIONS))}\n")[0]
    for title, names in SECTIONS.items():
        parts = []
        for name in names.split():
            for start in (rf"pub (?:const fn|\w+) {name}\b", rf"impl(?:<'a>)? {name}(?:<..>)? \{{"):
                pattern = COMMENTS.format("") + start
                parts += [public_part(item) for item in everything if re.match(pattern, item)]
        code = "\n".join(filter(None, parts))
        for pattern, replacement in TIDYING:
            code = re.sub(pattern, replacement, code, flags=re.MULTILINE)
        page += f"\n## {title}\n\n```rust\n{code}```\n"
    return page


if __name__ == "__main__":
    PAGE.write_text(render(), "utf-8")
