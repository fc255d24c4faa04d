"""Draws ratios to llvmpipe as bars, in SVG."""
WIDTH, ROW = 440, 22
LABEL, LONGEST_BAR = 90, 290


def panel(title: str, ratios: dict[str, float], left: int, unit: float) -> list[str]:
    start, bottom = left + LABEL, ROW * (len(ratios) + 1) + 8
    parts = [f'<text x="{start}" y="20" font-weight="bold">{title}</text>']
    for index, name in enumerate(sorted(ratios, key=lambda name: -ratios[name]), 1):
        y, width = 8 + index * ROW, ratios[name] * unit
        parts += [f'<text x="{start - 6}" y="{y + 13}" text-anchor="end">{name}</text>',
                  f'<rect x="{start}" y="{y}" width="{width:.0f}" height="{ROW - 5}" fill="#b7410e"/>',
                  f'<text x="{start + width + 5:.0f}" y="{y + 13}">{ratios[name]:.1f}×</text>']
    return [*parts, f'<path d="M{start + unit:.0f} {ROW + 4}V{bottom + 2}" stroke="black"/>',
            f'<text x="{start + unit:.0f}" y="{bottom + 17}" text-anchor="middle">llvmpipe</text>']


def draw(panels: dict[str, dict[str, float]]) -> str:
    """Side by side, to one scale."""
    width, height = WIDTH * len(panels), ROW * max(map(len, panels.values())) + 58
    unit = LONGEST_BAR / max(max(ratios.values()) for ratios in panels.values())
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">',
             f'<rect width="{width}" height="{height}" fill="white"/>']
    for index, (title, ratios) in enumerate(panels.items()):
        parts += panel(title, ratios, index * WIDTH, unit)
    return "\n".join([*parts, "</svg>\n"])
