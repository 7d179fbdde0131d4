"""The exceptions."""


class Error(Exception):
    """lcdctl refused a call, could not start, or has ended. The message says why."""


class DeviceError(Error, OSError):
    """The device or the system failed, as when nothing answers at an I2C address."""


class Stopped(Error):
    """lcdctl ended in good order, but unasked."""
