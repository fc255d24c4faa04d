"""Fail unless two pictures agree in all but 1% of their pixels, to within 12 of 255 in each channel."""
import sys

import numpy
from PIL import Image

ours, theirs = (numpy.asarray(Image.open(path).convert("RGB"), dtype=int) for path in sys.argv[1:3])
differing = 100 * (abs(ours - theirs).max(axis=2) > 12).mean()
print(f"{sys.argv[1]}: {differing:.2f}% of pixels differ from llvmpipe's")
assert theirs.std(axis=(0, 1)).max() > 10, "the reference is blank"
assert differing < 1
