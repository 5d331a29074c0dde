"""Table 1 and Figure 2 of the AOMR-LM paper, beside our fit. No simulation is involved."""

# The least Alpha for a path of K nodes, as Varalakshmi et al. print it.
PAPER = {
    10: 0.155,
    20: 0.289,
    30: 0.396,
    40: 0.499,
    50: 0.574,
    60: 0.629,
    70: 0.672,
    80: 0.707,
    90: 0.734,
    100: 0.757,
}


def fit(nodes: int) -> float:
    return float(9e-13 ** (1 / nodes))


def table() -> list[list[str]]:
    return [
        ["K", *map(str, PAPER)],
        ["Table 1", *(f"{alpha:.3f}" for alpha in PAPER.values())],
        ["our fit", *(f"{fit(nodes):.4f}" for nodes in PAPER)],
    ]


def figure() -> str:
    def x(nodes: int) -> int:
        return 50 + 3 * nodes

    def y(alpha: float) -> int:
        return round(210 - 240 * alpha)

    def text(left: int, top: int, words: object) -> str:
        return f'<text x="{left}" y="{top}">{words}</text>'

    curve = " ".join(f"{x(nodes)},{y(fit(nodes))}" for nodes in range(10, 101, 2))
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" width="370" height="250" '
        'font-family="sans-serif" font-size="11" text-anchor="middle">',
        '<rect width="370" height="250" fill="white"/>',
        f'<path d="M{x(0)},{y(0.8)}V{y(0)}H{x(100)}" fill="none" stroke="black"/>',
        f'<polyline points="{curve}" fill="none" stroke="#0072b2" stroke-width="2"/>',
        *(f'<circle cx="{x(nodes)}" cy="{y(alpha)}" r="3"/>' for nodes, alpha in PAPER.items()),
        *(text(x(nodes), 224, nodes) for nodes in range(0, 101, 20)),
        *(text(36, y(fifths / 5) + 4, fifths / 5) for fifths in range(5)),
        text(200, 242, "K"),
        '<text transform="translate(14,114)rotate(-90)">Least α</text>',
        text(245, 150, "Dots: the paper's Table 1. Line: our fit."),
        "</svg>",
    ]
    return "\n".join(parts) + "\n"
