"""`verify`."""

import coolpanel
from coolpanel.commands.options import Json, RunPath, Units, app
from coolpanel.commands.terminal import explained, say, show_all


@app.command()
@explained()
def verify(path: RunPath, as_json: Json = False, units: Units = None) -> None:
    """Check a design's critical cross-section with finite elements, and its cycles and buckling with CalculiX."""
    from coolpanel.verification import compare

    opened = coolpanel.open_run(path, units)
    checked = compare.verify(opened)
    if as_json:
        print(checked.to_json(), end="")
    else:
        listings = (
            compare.listing(checked, opened.display),
            compare.cycles_listing(checked, opened.display),
            compare.buckling_listing(checked),
        )
        show_all(*(listing for listing in listings if listing.rows))
    for warning in checked.warnings:
        say(f"warning: {warning}")
    if checked.comparison:
        say(f"Drew the fields in {path / 'verify.png'}.")
