"""The options that choose a decoder, and the errors that it is judged by."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Option

from .options import needs_database, taking
from .output import note

if TYPE_CHECKING:
    from ..evaluate import AsDesigned


@dataclass(frozen=True)
class DecoderOptions:
    """What the user wrote. The rest comes from the defaults, or with --as-designed from a design.

    Attributes:
        given: The fields of `Decoder` that were written on the command line.
        count: That of --count, or None.
        as_designed: Whether --as-designed was written.
        code: The CODE of a command that takes just one.
        trial: That of --trial, `storage` that of --storage, and `sent` that of --sent.
    """

    given: dict[str, Any]
    count: Any
    as_designed: bool
    code: str | None
    trial: int | None
    storage: str | None
    sent: int | None

    def stored_with(self, code: str) -> "AsDesigned | None":
        """What `code` was designed for, if it says."""
        from ..evaluate import as_designed

        if needs_database(code, self.trial):
            from ..search import open_study

            return open_study(code, self.storage).as_designed(self.trial, self.sent)
        return as_designed(code, self.sent)

    def for_code(self) -> "AsDesigned":
        """The decoder and the count for the command's CODE."""
        assert self.code is not None
        return self.for_codes([self.code])[self.code]

    def for_codes(self, codes: list[str]) -> dict[str, "AsDesigned"]:
        """The decoder and the count for each of several codes that are to be compared."""
        from ..evaluate import AsDesigned

        if self.as_designed and codes:
            stored = self._stored_for(codes)
            return {code: each.overridden(self.given, self.count) for code, each in stored.items()}
        chosen = AsDesigned().overridden(self.given, self.count)
        for code in codes:
            self._mention_what_is_dropped(code, chosen)
        return dict.fromkeys(codes, chosen)

    def link_of(self, chosen: Iterable["AsDesigned"]) -> dict[str, Any]:
        """The one link on which the `chosen` are used. Designs for different links are refused."""
        from ..codes import InputError

        link: dict[str, Any] = {}
        for name, value in (item for each in chosen for item in each.link.items()):
            if link.setdefault(name, value) != value:
                raise InputError(
                    f"the designs were made for different links, with {name} {link[name]} and "
                    f"{value}: simulate each by itself, and compare the saved sweeps"
                )
        return link

    def _mention_what_is_dropped(self, code: str, chosen: "AsDesigned") -> None:
        import warnings

        from ..codes import InputError
        from ..support.tables import wrapped

        # The stored decoder was not asked for, so a fault in it must not stop the command.
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            stored = self.stored_with(code)
            if stored and str(stored.overridden(self.given, self.count)) != str(chosen):
                note(wrapped(f"note: {code} was designed for {stored}. --as-designed uses that."))

    def _stored_for(self, codes: list[str]) -> dict[str, "AsDesigned"]:
        """A code that has no decoder of its own gets that of the first that has, to be fair."""
        from ..codes import InputError

        stored = {code: own for code in codes if (own := self.stored_with(code))}
        if not stored:
            raise InputError(
                f"{' and '.join(codes)}: no decoder is stored. --as-designed takes it from a "
                "study's folder, or from a design file that a study or `tune -o` wrote"
            )
        lender, first = next(iter(stored.items()))
        borrowed = replace(first, decoder=first.decoder.varied(layers=None))
        for code in codes:
            if code not in stored:
                note(f"note: {code} has no decoder of its own, and gets that of {lender}")
        return {code: stored.get(code, borrowed) for code in codes}


def _decoder_options(
    context: Context,
    iterations: Annotated[int, Option(help="The most for a frame.")] = 100,
    schedule: Annotated[str, Option(help="flooding or layered.")] = "flooding",
    algorithm: Annotated[str, Option(help="sum-product or min-sum.")] = "sum-product",
    normalisation: Annotated[float, Option(help="Scales the messages of min-sum.")] = 0.75,
    offset: Annotated[float | None, Option(help="Offset min-sum, less this LLR.")] = None,
    bits: Annotated[int | None, Option(help="Fixed-point min-sum, with 3 to 8 bits.")] = None,
    step: Annotated[float | None, Option(help="The LLR of one unit of fixed point.")] = None,
    posterior_bits: Annotated[int | None, Option(help="By default bits + 2.")] = None,
    rescue: Annotated[bool, Option("--rescue", help="Add the second stage.")] = False,
    layers: Annotated[str | None, Option(help="The order of the block rows, as in 2,0,1.")] = None,
    count: Annotated[
        str | None,
        Option(help="word: any wrong bit is an error (the default); message: only a message bit."),
    ] = None,
    as_designed: Annotated[
        bool, Option("--as-designed", help="Start from the decoder, count and link of CODE.")
    ] = False,
) -> DecoderOptions:
    from ..codes.rate_matching import parse_indices
    from ..evaluate import Decoder
    from ..evaluate.scenarios.counting import Count
    from ..support.errors import check_choice

    check_choice(count or "word", Count)
    sources = {field.name: context.get_parameter_source(field.name) for field in fields(Decoder)}
    names = [name for name, source in sources.items() if source and source.name != "DEFAULT"]
    values = context.params | {"layers": parse_indices(layers or "") or None}
    given = {name: values[name] for name in names}
    return DecoderOptions(
        given, count, as_designed, *map(context.params.get, ("code", "trial", "storage", "sent"))
    )


takes_decoder = taking("decoding", _decoder_options)
