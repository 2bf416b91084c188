"""Damages files in seeded ways, to test that a reader gives a right answer or a clear error."""

import random

JUNK = (b"nan", b"-", b"1e999", b'"', b"\x00", b"\xff", b"\n", b" ", b",", b"9", b":", b"*", b"inf", b".")


def mutations(content, seed, count):
    """Yield damaged copies of a file: cut short, with lines shuffled, dropped or doubled, or with bytes changed."""
    rng = random.Random(seed)
    lines = content.splitlines(keepends=True)
    for _ in range(count):
        position = rng.randrange(len(content))
        line = rng.randrange(len(lines))
        other_line = rng.randrange(len(lines))
        junk = rng.choice(JUNK)
        swapped = list(lines)
        swapped[line], swapped[other_line] = swapped[other_line], swapped[line]
        shuffled = rng.sample(lines, len(lines))
        dropped = lines[:line] + lines[line + 1 :]
        doubled = lines[: line + 1] + lines[line:]
        inserted = content[:position] + junk + content[position:]
        overwritten = content[:position] + junk + content[position + rng.randint(1, 6) :]
        with_other_lines = [b"".join(changed) for changed in (swapped, shuffled, dropped, doubled)]
        yield rng.choice([content[:position], *with_other_lines, inserted, overwritten])
