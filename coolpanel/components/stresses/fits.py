"""Parts against the room that they have."""

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.names import usage_of
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, length, usage


class Fits(Piece):
    """Each fit is (size, room, share), by the model's names: the size may take up that share of its room."""

    settings = {"fits": {"beams_flange_fit": ("beams_flange_width", "beams_spacing", 0.8)}}

    @property
    def variables(self) -> dict:  # type: ignore[override]
        sizes = {name for size, room, _ in self.fits.values() for name in (size, room)} - SHARED.keys()
        return {name: length(0.01, name.replace("_", " ")) for name in sizes} | {
            usage_of(name): usage(f"{size} against {share:g} of {room}".replace("_", " "))
            for name, (size, room, share) in self.fits.items()
        }

    def equations(self, v: Inputs) -> Outputs:
        return {
            usage_of(name): getattr(v, size) / (share * getattr(v, room))
            for name, (size, room, share) in self.fits.items()
        }

    def margins(self, v: Inputs) -> Margins:
        return {usage_of(name): Margin(demand=getattr(v, size), units="m") for name, (size, *_) in self.fits.items()}
