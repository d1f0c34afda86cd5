"""The kinds of result. Each has a figure as text, a target as text, and whether it is met."""

from dataclasses import KW_ONLY, dataclass


def _three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.12g}"


def format_time(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{_three_digits(seconds / size)} {unit}"
    return f"{_three_digits(seconds / 1e-9)} ns"


@dataclass(frozen=True)
class Ratio:
    """A figure with a bound, or with none if it is only reported."""

    task: str
    value: float
    _: KW_ONLY
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "times"
    detail: str = ""

    @property
    def measured(self) -> str:
        return f"{_three_digits(self.value)} {self.unit}".strip()

    @property
    def target(self) -> str:
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        return ", ".join(f"{words} {bound:,.12g}" for words, bound in bounds if bound is not None)

    @property
    def met(self) -> bool | None:
        if not self.target:
            return None
        high_enough = self.at_least is None or self.value >= self.at_least
        return bool(high_enough and (self.at_most is None or self.value <= self.at_most))


@dataclass(frozen=True)
class Listed:
    """A time with no target."""

    task: str
    seconds: float
    _: KW_ONLY
    detail: str = ""

    target = ""
    met = None

    @property
    def measured(self) -> str:
        return format_time(self.seconds)


@dataclass(frozen=True)
class Count:
    """How many cases passed. All must, unless the count is only reported."""

    task: str
    passed: int
    total: int
    _: KW_ONLY
    required: bool = True
    detail: str = ""

    @property
    def measured(self) -> str:
        return f"{self.passed:,} of {self.total:,}"

    @property
    def target(self) -> str:
        return "all" if self.required else ""

    @property
    def met(self) -> bool | None:
        return bool(0 < self.total == self.passed) if self.required else None


Row = Ratio | Listed | Count
