"""Three designs as industry builds them, each with the pair of circuits that ABC must prove equal to check it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from workloads import Netlist, remainder

CRC32 = 0x104C11DB7
FIELD = 0x11D
SECDED_DIGITS = 72
SECDED_MESSAGE = [position for position in range(SECDED_DIGITS) if position & position - 1]


@dataclass(frozen=True)
class Problem:
    title: str
    design: Netlist
    role: Sequence[str]
    """The arguments of `check`."""
    pair: tuple[Netlist, Netlist]


def bus(name: str, width: int) -> list[str]:
    return [f"{name}[{i}]" for i in range(width)]


def gate(net: Netlist, kind: str, *operands: str) -> str:
    return net.add(f"g{len(net.cells)}", kind, *operands)


def tree(net: Netlist, kind: str, operands: Sequence[str]) -> str:
    return reduce(lambda a, b: gate(net, kind, a, b), operands)


def choose(net: Netlist, select: str, on: str, off: str) -> str:
    return gate(net, "OR", gate(net, "AND", select, on), gate(net, "AND", gate(net, "NOT", select), off))


def equals(net: Netlist, bits: Sequence[str], number: int) -> str:
    return tree(net, "AND", [bit if number >> i & 1 else gate(net, "NOT", bit) for i, bit in enumerate(bits)])


def linear(net: Netlist, inputs: Sequence[str], columns: Sequence[int], width: int) -> list[str]:
    """A matrix, whose columns are numbers, times the inputs."""
    pairs = list(zip(inputs, columns, strict=True))
    return [tree(net, "XOR", [name for name, column in pairs if column >> i & 1]) for i in range(width)]


def connect(net: Netlist, ports: Sequence[str], values: Sequence[str]) -> Netlist:
    for port, value in zip(ports, values, strict=True):
        net.add(port, "BUFF", value)
    return net


def wide_crc(*, as_matrix: bool) -> Netlist:
    """CRC-32 at 64 bits a clock, with an enable: as a loop of 64 shifts, or as the matrix that algebra gives."""
    data, state = bus("data", 64), bus("s", 32)
    net = Netlist([*data, "en"], bus("crc", 32))
    stages = state
    if as_matrix:
        powers = [*range(32, 96), *range(64, 96)]
        stages = linear(net, [*data, *state], [remainder(1 << power, CRC32) for power in powers], 32)
    else:
        for digit in reversed(data):
            feedback = gate(net, "XOR", stages[-1], digit)
            moved = enumerate(stages[:-1], start=1)
            stages = [feedback, *(gate(net, "XOR", s, feedback) if CRC32 >> i & 1 else s for i, s in moved)]
    for stage, following in zip(state, stages, strict=True):
        net.add(stage, "DFF", choose(net, "en", following, stage))
    return connect(net, net.outputs, state)


def secded_decoder(net: Netlist, word: Sequence[str]) -> list[str]:
    """The message and two flags. Digit 0 is the overall parity."""
    syndrome = linear(net, word, range(SECDED_DIGITS), 7)
    is_odd = tree(net, "XOR", word)
    message = [gate(net, "XOR", word[i], equals(net, syndrome, i)) for i in SECDED_MESSAGE]
    return [*message, is_odd, gate(net, "AND", tree(net, "OR", syndrome), gate(net, "NOT", is_odd))]


def secded_claim(*, is_decoded: bool) -> Netlist:
    """What the decoder makes of any codeword with up to two errors, or what it should make of it."""
    message, first, second = bus("m", 64), bus("p", 7), bus("q", 7)
    net = Netlist([*message, *first, *second], bus("y", 66))
    errors = [gate(net, "XOR", equals(net, first, i), equals(net, second, i)) for i in range(SECDED_DIGITS)]
    is_single = tree(net, "XOR", errors)
    is_double = gate(net, "AND", tree(net, "OR", errors), gate(net, "NOT", is_single))
    answer = [*message, is_single, is_double]
    if is_decoded:
        digits = dict(zip(SECDED_MESSAGE, message, strict=True))
        digits |= {1 << i: parity for i, parity in enumerate(linear(net, message, SECDED_MESSAGE, 7))}
        digits[0] = tree(net, "XOR", list(digits.values()))
        answer = secded_decoder(net, [gate(net, "XOR", digits[i], error) for i, error in enumerate(errors)])
    matters = gate(net, "NOT", is_double)
    return connect(net, net.outputs, [*(gate(net, "AND", digit, matters) for digit in answer[:64]), *answer[64:]])


def times(a: int, b: int) -> int:
    return remainder(reduce(lambda total, i: total ^ (a << i) * (b >> i & 1), range(8), 0), FIELD)


def reed_solomon_encoder(*, as_matrix: bool) -> Netlist:
    """RS(255,223). Each constant multiplier adds up multiples of alpha, or is the matrix that algebra gives."""
    g, root = [1], 1
    for _ in range(32):
        root = times(root, 2)
        g = [low ^ times(high, root) for low, high in zip([0, *g], [*g, 0], strict=True)]
    data = bus("din", 8)
    net = Netlist([*data, "gate"], bus("dout", 8))
    stages = [bus(f"s{i}", 8) for i in range(32)]
    multiples = [[gate(net, "AND", "gate", gate(net, "XOR", a, b)) for a, b in zip(data, stages[-1], strict=True)]]
    for _ in range(7):
        multiples.append(linear(net, multiples[-1], [times(2, 1 << i) for i in range(8)], 8))
    for i, stage in enumerate(stages):
        if as_matrix:
            product = linear(net, multiples[0], [times(g[i], 1 << j) for j in range(8)], 8)
        else:
            product = [tree(net, "XOR", [multiples[j][bit] for j in range(8) if g[i] >> j & 1]) for bit in range(8)]
        for bit, name in enumerate(stage):
            net.add(name, "DFF", gate(net, "XOR", product[bit], stages[i - 1][bit]) if i else product[bit])
    return connect(net, net.outputs, [choose(net, "gate", a, b) for a, b in zip(data, stages[-1], strict=True)])


def register_problem(title: str, build: Callable[..., Netlist], role: Sequence[str]) -> Problem:
    design = build(as_matrix=False)
    return Problem(title, design, role, (design, build(as_matrix=True)))


def problems() -> list[Problem]:
    decoder = Netlist(bus("word", SECDED_DIGITS), [*bus("data", 64), "corrected", "uncorrectable"])
    connect(decoder, decoder.outputs, secded_decoder(decoder, decoder.inputs))
    claim = (secded_claim(is_decoded=True), secded_claim(is_decoded=False))
    return [
        register_problem("CRC-32 at 64 bits a clock", wide_crc, ["--as", "crc", "-g", hex(CRC32)]),
        Problem("a (72,64) SECDED decoder", decoder, ["--as", "decoder", "--code", "secded-72-64"], claim),
        register_problem("an RS(255,223) encoder", reed_solomon_encoder, ["--as", "encoder", "--code", "rs-255-223"]),
    ]
