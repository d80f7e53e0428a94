"""A scene as PDF, in linear time. It embeds no font, so it has only the Western letters."""

import zlib
from itertools import accumulate

from orchard_reports.drawing.scene import COLOURS, FONT_SIZE, Scene, text_width

_MAX_SIDE = 14_400  # the largest page that viewers take


def plain_pdf(scene: Scene) -> bytes:
    scale = min(1, _MAX_SIDE / max(scene.width, scene.height))
    width, height = scale * scene.width, scale * scene.height
    page = f"{scale:.6f} 0 0 {-scale:.6f} 0 {height:.2f} cm\n" + "\n".join(_operators(scene))
    stream = zlib.compress(page.encode(), 1)
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 %.2f %.2f] /Contents 4 0 R " % (width, height)
        + b"/Resources << /Font << /F 5 0 R >> >> >>",
        b"<< /Length %d /Filter /FlateDecode >>\nstream\n%b\nendstream" % (len(stream), stream),
        b"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>",
    ]
    parts = [b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"]
    parts += [b"%d 0 obj\n%b\nendobj\n" % numbered for numbered in enumerate(objects, 1)]
    *starts, end = accumulate(map(len, parts))
    parts.append(b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1))
    parts += [b"%010d 00000 n \n" % start for start in starts]
    parts.append(b"trailer\n<< /Size %d /Root 1 0 R >>\n" % (len(objects) + 1))
    return b"".join([*parts, b"startxref\n%d\n" % end, b"%%EOF\n"])


def _operators(scene: Scene) -> list[str]:
    rgb = {
        ink: " ".join(f"{byte / 255:.2f}" for byte in bytes.fromhex(colour[1:]))
        for ink, colour in COLOURS.items()
    }
    lines = []
    for curve in scene.curves:
        start, *rest = [f"{x:.1f} {y:.1f}" for x, y in curve.points]
        pieces = " ".join([" ".join(rest[i : i + 3]) + " c" for i in range(0, len(rest), 3)])
        dashes = "5 2.5" if curve.dashed else ""
        lines.append(f"{rgb[curve.ink]} RG {curve.width} w [{dashes}] 0 d {start} m {pieces} S")
    lines.append("[] 0 d 1 J")  # a line of no length with round ends is a disc
    for mark in scene.marks:
        (x, y), r = mark.at, mark.radius
        if mark.square:
            lines.append(f"{rgb[mark.ink]} rg {x - r:.1f} {y - r:.1f} {2 * r} {2 * r} re f")
        else:
            lines.append(f"{rgb[mark.ink]} RG {2 * r} w {x:.1f} {y:.1f} m {x:.1f} {y:.1f} l S")
    lines.append(f"{rgb['tree']} rg BT /F {FONT_SIZE} Tf")
    for (x, y), text in scene.labels:
        # `text_width` is generous, by about a tenth for Helvetica.
        half, drop = 0.45 * text_width(text), 0.35 * FONT_SIZE
        place = (
            f"0 -1 -1 0 {x + drop:.1f} {y + half:.1f}"
            if scene.turned
            else f"1 0 0 -1 {x - half:.1f} {y + drop:.1f}"
        )
        lines.append(f"{place} Tm <{text.encode('cp1252', 'backslashreplace').hex()}> Tj")
    return [*lines, "ET"]
