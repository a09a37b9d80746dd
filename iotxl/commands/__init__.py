"""The sub-commands of `iotxl`. Each imports its job only when it runs, so that help answers at once."""
