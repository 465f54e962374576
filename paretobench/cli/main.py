"""The `paretobench` command: its subcommands, and errors as one line."""

import io
import sys
from collections import Counter
from typing import Any

import click

from paretobench import __version__
from paretobench.cli.compare import compare
from paretobench.cli.generate import generate
from paretobench.cli.plot import plot
from paretobench.cli.reproduce import reproduce
from paretobench.cli.run import run
from paretobench.cli.sum import sum_command
from paretobench.cli.warmup import warmup
from paretobench.errors import InputError


def _refuse_repeated_options(command: click.Command, arguments: list[str]) -> None:
    """Refuse a single-valued option that is given twice: click would keep only the last value."""
    context = click.Context(command, resilient_parsing=True)  # other faults are reported later
    _, _, given = command.make_parser(context).parse_args(list(arguments))
    for option, count in Counter(given).items():
        is_single = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
        if is_single and count > 1:
            name = max(option.opts, key=len)
            raise InputError(f"{name} is given {count} times, but may be given only once")


class _Commands(click.Group):
    def main(self, *args: Any, **settings: Any) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a legacy code page lacks Δ and α
        return super().main(*args, **settings)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            _refuse_repeated_options(command, arguments)
        return name, command, arguments

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from error
        except MemoryError as error:
            raise click.ClickException("out of memory") from error
        except BrokenPipeError:
            raise  # click ends quietly, as for `| head`
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{where}{error.strerror or error}") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Compute Pareto sums, and benchmark the algorithms for them."""


main.add_command(generate)
main.add_command(run)
main.add_command(plot)
main.add_command(compare)
main.add_command(reproduce)
main.add_command(sum_command)
main.add_command(warmup)
