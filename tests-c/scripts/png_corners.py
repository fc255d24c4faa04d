"""Print the colours of the top left and bottom left pixels of an 8-bit RGB or RGBA PNG."""
import struct
import sys
import zlib
from pathlib import Path


def left_column(png: bytes) -> list[bytes]:
    chunks: dict[bytes, bytes] = {}
    rest = png[8:]
    while rest:
        length, kind = struct.unpack(">I4s", rest[:8])
        chunks[kind] = chunks.get(kind, b"") + rest[8:8 + length]
        rest = rest[length + 12:]
    channels = 4 if chunks[b"IHDR"][9] == 6 else 3
    stride = 1 + channels * int.from_bytes(chunks[b"IHDR"][:4], "big")
    data = zlib.decompress(chunks[b"IDAT"])
    column = [bytes(3)]
    for start in range(0, len(data), stride):
        # With no pixel to its left, each filter predicts the first from none, half or all of the one above.
        halves = [0, 0, 2, 1, 2][data[start]]
        pairs = zip(data[start + 1:start + 4], column[-1])
        column.append(bytes((value + above * halves // 2) % 256 for value, above in pairs))
    return column[1:]


if __name__ == "__main__":
    pixels = left_column(Path(sys.argv[1]).read_bytes())
    print(pixels[0].hex(), pixels[-1].hex())
