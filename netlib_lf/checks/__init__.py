"""The rules that answers are held to: functions of a problem and an answer, with no solver and no clock."""
