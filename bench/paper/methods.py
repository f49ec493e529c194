"""The solvers under comparison, each with the same name and line in every table and plot."""
from dataclasses import dataclass, replace

from bench.common.harness import COLOURS


@dataclass(frozen=True)
class Method:
    label: str
    options: tuple[str, ...]
    colour: str
    dashes: str = "-"

    @property
    def type(self) -> str:
        return self.options[1]

    def plus(self, *options: object, label: str = "", shade: int = -1) -> "Method":
        """The same with further options, and with another label or colour where given."""
        return replace(self, label=label or self.label,
                       options=(*self.options, *map(str, options)),
                       colour=COLOURS[shade] if shade >= 0 else self.colour)

    def given(self, lipschitz: float, convexity: float) -> "Method":
        """With those of L and mu that it takes."""
        method = self
        if self.type in ("nag", "fista", "aorhb", "tm"):
            method = method.plus(f"-tao_{self.type}_lipschitz", lipschitz)
        if self.type in ("aorhb", "tm"):
            method = method.plus(f"-tao_{self.type}_convexity", convexity)
        return method


def _peer(label: str, tao_type: str, shade: int, dashes: str = "-") -> Method:
    return Method(label, ("-tao_type", tao_type), COLOURS[shade], dashes)


def _a2gd(label: str, variant: str, memory: int | str, dashes: str) -> Method:
    return _peer(label, "a2gd", 0, dashes).plus(
        "-tao_a2gd_variant", variant, "-tao_a2gd_pc_type", "none", "-tao_a2gd_memory", memory)


# Only these two are the paper's method, and only they bear its name.
PAPER = _a2gd("A²GD", "paper", 0, "-")
PLAIN = _a2gd("A²GD-plain", "plain", 0, "-")
TUNED = _a2gd("a2gd, memory 0", "tuned", 0, "--")
DEFAULT = _a2gd("a2gd, with L-BFGS steps", "tuned", "default", ":")
ADGD = _peer("ad-GD", "adgd", 7, "--")
ADPROXGD = _peer("AdProxGD", "adproxgd", 7)
NAG = _peer("NAG", "nag", 1)
FISTA = _peer("FISTA", "fista", 1)
AORHB = _peer("AOR-HB", "aorhb", 2)
TM = _peer("TM", "tm", 3)
ACCELEGRAD = _peer("AcceleGrad", "accelegrad", 4)
NAGFREE = _peer("NAG-free", "nagfree", 5)
LMVM = _peer("lmvm", "lmvm", 6)
BQNLS = _peer("bqnls", "bqnls", 6, "--")
