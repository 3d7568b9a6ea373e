"""OpenMDAO's recorder of a driver's iterations, with a quicker way to write their numbers."""

from typing import Any

import numpy as np
from openmdao.utils.general_utils import make_serializable
from pydantic_core import to_json

from coolpanel import om

# It fires within OpenMDAO's own transaction, so a run that is killed leaves no iteration without its outputs.
_FILL_IN = """CREATE TEMP TRIGGER IF NOT EXISTS fill_in AFTER INSERT ON driver_iterations
BEGIN UPDATE driver_iterations SET outputs = outputs_as_json() WHERE id = NEW.id; END"""


class QuickRecorder(om.SqliteRecorder):
    """It writes the same values to the same file. Python's own `json` took a tenth of a whole run to print them."""

    def record_iteration_driver(self, driver: object, data: dict[str, Any], metadata: object) -> None:
        if self.connection:
            lists = {name: x.tolist() if type(x) is np.ndarray else x for name, x in data["output"].items()}
            text = to_json(lists, inf_nan_mode="constants", fallback=make_serializable).decode()
            # Within a function that is written in Python, SQLite would swallow an interrupt.
            self.connection.create_function("outputs_as_json", 0, text.__str__)
            self.connection.execute(_FILL_IN)
        super().record_iteration_driver(driver, data | {"output": {}}, metadata)
