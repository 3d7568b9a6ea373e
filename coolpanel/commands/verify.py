"""`verify`."""

import coolpanel
from coolpanel.commands.options import Json, RunPath, Units, app
from coolpanel.commands.terminal import explained, say, show_all


@app.command()
@explained()
def verify(path: RunPath, as_json: Json = False, units: Units = None) -> None:
    """Check a design's critical cross-section with finite elements, and its cycles and buckling with CalculiX."""
    from coolpanel.results.pages.report import write_report
    from coolpanel.results.record import folder
    from coolpanel.results.tables import verification
    from coolpanel.verification import compare

    opened = coolpanel.open_run(path, units)
    checked = compare.verify(opened)
    if as_json:
        print(checked.to_json(), end="")
    else:
        show_all(*verification.tables(checked, opened.display))
    for warning in checked.warnings:
        say(f"warning: {warning}")
    if checked.comparison:
        say(f"Drew the fields in {path / 'verify.png'}.")
    if opened.result:
        with folder.claimed(path):
            say(f"Added the check to {write_report(opened)}.")
