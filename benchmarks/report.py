"""Print cases and their targets, and remember what went wrong."""

from dataclasses import dataclass, field

from benchmarks.measure import Run

NARROW = 1.25  # times vary by about this factor with the machine's load


@dataclass
class Report:
    missed: list[str] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)
    title: str = ""

    def case(self, title: str, runs: dict[str, Run]) -> None:
        self.title = title
        print(f"\n  {title}")
        for name, run in runs.items():
            print(f"    {name:<26}{run.seconds:10.4f} s{run.peak:8.0f} MB")

    def note(self, text: str) -> None:
        print(f"    {text}")

    def at_least(self, value: float, unit: str, target: float) -> None:
        self._target(f"{value:,.2f} {unit}", f"at least {target:,}", value / target)

    def at_most(self, value: float, unit: str, target: float) -> None:
        self._target(f"{value:,.2f} {unit}", f"at most {target:,}", target / value)

    def check(self, claim: str, holds: bool) -> None:
        self.note(f"{claim}: {'yes' if holds else 'NO'}")
        if not holds:
            self.wrong.append(f"{self.title}: {claim}")

    def _target(self, measured: str, target: str, margin: float) -> None:
        met = "met" if margin >= NARROW else "met narrowly, so a busy machine can miss it"
        self.note(f"{measured}, target {target}: {met if margin >= 1 else 'MISSED'}")
        if margin < 1:
            self.missed.append(f"{self.title}: {measured}, target {target}")
