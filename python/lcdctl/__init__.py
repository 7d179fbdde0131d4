"""Drive an HD44780 character LCD from Python.

    with lcdctl.Panel() as lcd:
        lcd.print("Kitchen", "21.5°C")

The `lcdctl` command does the drawing. `lcdctl.rplcd` and `lcdctl.I2C_LCD_driver` stand in for other libraries.
"""

from ._errors import DeviceError, Error
from ._panel import Panel

__all__ = ["DeviceError", "Error", "Panel"]
