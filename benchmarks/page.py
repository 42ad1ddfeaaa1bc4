"""The table and the chart of a run."""

from pathlib import Path

from benchmarks.ratios import ratios


def _digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def _time(seconds: float) -> str:
    unit, scale = next(
        pair
        for pair in [("ns", 1e9), ("µs", 1e6), ("s", 1)]
        if seconds * pair[1] < 1e4 or pair[1] == 1
    )
    return f"{_digits(seconds * scale)} {unit}"


def _cell(timing: dict) -> str:
    error = (
        f", {timing['error']:.0e}".replace("e-0", "e-").replace("e+0", "e")
        if "error" in timing
        else ""
    )
    size = f", {timing['bytes'] / 1e6:,.0f} MB" if "bytes" in timing else ""
    return _time(timing["seconds"]) + error + size


def table(run: dict[str, dict]) -> str:
    lines = ["| Work | Ours: time, error | Beside | Theirs | Ratio | Target |", "|---" * 6 + "|"]
    for row, ratio in ratios(run).items():
        target = f"{_digits(row.target)}{' (missed)' * (ratio < row.target)}" if row.target else ""
        cells = (
            row.work,
            _cell(run[row.ours]),
            row.beside,
            _cell(run[row.peer]),
            f"**{_digits(ratio)}**",
            target,
        )
        lines.append(f"| {' | '.join(cells)} |")
    if "first_run_ever" in run:
        lines += ["", f"The first run ever, compilation included: {_cell(run['first_run_ever'])}."]
    return "\n".join(lines)


def chart(run: dict[str, dict], path: Path) -> None:
    from fastvirial.files.pictures import picture

    with picture(path, True, (8, 4.6)) as figure:
        axes, sizes = figure.subplots(), [10**power for power in range(8)]
        for k, (name, label) in enumerate(
            {"T_rho": "(T, ρ)", "T_p": "(T, p)", "p_h": "(p, h)"}.items()
        ):
            ours = [run[f"size[{name}-{size}]"]["seconds"] * 1e9 for size in sizes]
            axes.loglog(sizes, ours, "o-", color=f"C{k}", label=f"fastvirial {label}")
            peer = run[f"propssi[{name}]"]["seconds"] * 1e9
            axes.loglog([1e3, 1e7], [peer] * 2, "--", color=f"C{k}", label=f"PropsSI {label}")
        bicubic = run["tabular[BICUBIC-T_p_three]"]["seconds"] * 1e9
        axes.loglog([1e3, 1e7], [bicubic] * 2, ":", color="C1", label="BICUBIC (T, p), 3 outputs")
        axes.set(xlabel="states in one call", ylabel="ns per state")
        axes.set_title("R134a, five outputs, one thread")
        axes.grid(alpha=0.3)
        figure.legend(loc="outside right center", frameon=False)
