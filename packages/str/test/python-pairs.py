"""Prints seeded pairs of a format and a value, with what Python makes of them, as one JSON array a line."""

import json
import math
import random
import struct
import sys

rng = random.Random(int(sys.argv[1]))


def sometimes(options, chance=0.4):
    return rng.choice(options) if rng.random() < chance else ""


def integer():
    return rng.choice([1, -1]) * rng.getrandbits(rng.choice([1, 4, 10, 14, 20, 31, 32, 53, 80]))


def real():
    sign = rng.choice([1, -1])
    return rng.choice(
        [
            lambda: struct.unpack("d", rng.randbytes(8))[0],
            lambda: sign * rng.random() * 10 ** rng.randint(-8, 18),
            lambda: sign * round(rng.random() * 10 ** rng.randint(0, 7), rng.randint(0, 4)),
            # Exact ties, and numbers that rounding makes a digit longer.
            lambda: sign * rng.randint(0, 4000) / 2 ** rng.randint(0, 7),
            lambda: sign * (1 - 10.0 ** -rng.randint(1, 17)) * 10 ** rng.randint(-6, 17),
            lambda: sign * rng.choice([0.0, 1.0, 1e-4, 1e-5, 1e15, 1e16, 1e22, 5e-324, math.inf, math.nan]),
        ]
    )()


printed = 0
while printed < int(sys.argv[2]):
    is_float = rng.random() < 0.6
    align = sometimes("<>=^", 0.5)
    fill = align and sometimes(" *_.,+#x%0<\t", 0.6)
    zero = sometimes("0", 0.25)
    width = rng.choice([0, rng.randint(1, 12), rng.randint(8, 30)])
    # Zeros after a number would be read as its digits.
    if (fill or zero) == "0" and align in ("<", "^"):
        continue
    spec = fill + align + sometimes("+- ")
    if is_float and sys.version_info >= (3, 11):
        spec += sometimes("z", 0.1)
    spec += sometimes("#", 0.2) + zero + str(width or "") + sometimes(",_", 0.3)
    if is_float:
        spec += sometimes([f".{n}" for n in (0, 1, 2, 3, 4, 6, 10, 17, 25)], 0.7)
    spec += sometimes("fFeEgG%" if is_float else "dxXob", 0.9)
    value = real() if is_float else integer()
    try:
        text = format(value, spec)
    except ValueError:
        print(json.dumps([is_float, spec]))
        continue
    if not spec:
        continue
    # The value that the text stands for, from the same digits with no fill or groups.
    meant = value
    if is_float and math.isfinite(value):
        precision = spec[spec.rfind(".") :].rstrip("fFeEgG%") if "." in spec[len(fill) :] else ""
        kind = spec[-1] if spec[-1] in "fFeEgG%" else ""
        digits = format(value, ("z" if "z" in spec else "") + precision + kind)
        meant = float(digits.replace("inf%", "inf").replace("%", "e-2"))
    print(json.dumps([is_float, spec, width, repr(value), text, repr(meant)]))
    # Those that are too wide come on top, since they have no text to agree on.
    printed += not width or len(text) == width
