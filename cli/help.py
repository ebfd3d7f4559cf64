"""`--help`, with the commands and the options under headings by topic."""

from collections.abc import Mapping
from typing import Any

from typer.core import TyperCommand, TyperGroup

_COMMAND_TOPICS = {
    "Search": "new run list dashboard report",
    "Look at a design": "inspect distance spectrum trapping-sets",
    "Measure error rates": "simulate compare tune floor",
    "Hand a design over": "export vectors",
    "The paper": "reproduce",
}
# An option that is not named here is the command's own, and comes first.
_OPTION_TOPICS = {
    "Channel": "vnr ebn0 snr bsc bec esn0 rate qam shaping peak",
    "Decoder": "iterations schedule algorithm normalisation offset bits step posterior_bits "
    "rescue layers count as_designed",
    "Choosing or changing the design": "trial sent z lifting groups staircase punctured "
    "punctured_bits shortened_bits",
    "Reading a file that can be read in several ways": "table_z cells labels variable transpose "
    "lines shape",
    "Output": "output as_json",
    "Running": "jobs checkpoint cluster storage help",
}

Rows = dict[str, tuple[str, str]]
"""By name, the two columns of an entry."""


class CommandWithTopics(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        arguments, options = Rows(), Rows()
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                rows = arguments if parameter.param_type_name == "argument" else options
                rows[parameter.name or ""] = row
        _write_by_topic(formatter, arguments, "Arguments", {})
        _write_by_topic(formatter, options, "Options", _OPTION_TOPICS)


class GroupWithTopics(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        rows = {
            name: (name, (command.help or "").partition("\n")[0])
            for name, command in self.commands.items()
        }
        _write_by_topic(formatter, rows, "Commands", _COMMAND_TOPICS)


def _write_by_topic(formatter: Any, rows: Rows, others: str, topics: Mapping[str, str]) -> None:
    """The rows that belong to none of the `topics` come first, under the heading `others`."""
    sections = {heading: names.split() for heading, names in topics.items()}
    rest = [name for name in rows if not any(name in names for names in sections.values())]
    for heading, names in {others: rest, **sections}.items():
        if present := [rows[name] for name in names if name in rows]:
            with formatter.section(heading):
                formatter.write_dl(present)
