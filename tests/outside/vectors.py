"""Writes vectors.txt, from galois and scikit-commpy: `python vectors.py > vectors.txt`.

A line is the arguments of `shiftsim run`, then `=`, then the output or `uncorrectable`.
"""

import random
from collections.abc import Iterable

import galois  # type: ignore[import-not-found]
import numpy as np  # type: ignore[import-not-found]
from commpy.channelcoding import convcode  # type: ignore[import-not-found]

RANDOM = random.Random(1)


def written(word: Iterable[int], order: int = 2) -> str:
    return ("," if order > 10 else "").join(str(int(digit)) for digit in word)


def decodings(kind: str, flags: str, code: galois.BCH | galois.ReedSolomon, weights: Iterable[int]) -> None:
    field = code.field
    for weight in weights:
        word = code.encode(field([RANDOM.randrange(field.order) for _ in range(code.k)]))
        for place in RANDOM.sample(range(code.n), weight):
            word[place] += field(RANDOM.randrange(1, field.order))
        decoded, errors = code.decode(word, output="codeword", errors=True)
        answer = "uncorrectable" if errors < 0 or code.detect(decoded) else written(decoded, field.order)
        print(f"{kind} {flags} --order high-first {written(word, field.order)} = {answer}")


def encodings(taps: str, memory: list[int], generators: list[list[int]]) -> None:
    trellis = convcode.Trellis(np.array(memory), np.array(generators), polynomial_format="Matlab")
    for _ in range(2):
        message = [RANDOM.randrange(2) for _ in range(12)]
        codeword = convcode.conv_encode(np.array(message), trellis, termination="cont")
        print(f"conv-encoder --taps {taps} --no-tail {written(message)} = {written(codeword)}")


def main() -> None:
    encodings("171,133", [6], [[0o171, 0o133]])
    plain = {"compile": "python-calculate"}
    gf64 = galois.GF(64, irreducible_poly=0x43, **plain)
    decodings("bch-decoder", "--code bch-63-36", galois.BCH(63, 36, extension_field=gf64), [1, 4, 5, 5, 6, 6, 7])
    gf16 = galois.GF(16, **plain)
    decodings("rs-decoder", "--code rs-15-9 --first-root 0", galois.ReedSolomon(15, 9, c=0, field=gf16), range(6))
    gf256 = galois.GF(256, irreducible_poly=0x187, **plain)
    ccsds = galois.ReedSolomon(255, 223, c=112, field=gf256, alpha=gf256(2) ** 11)
    decodings("rs-decoder", "--code rs-255-223 --modulus 0x187 --first-root 112 --root-step 11", ccsds, [16, 17])


if __name__ == "__main__":
    main()
