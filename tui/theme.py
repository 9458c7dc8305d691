"""The screen uses the terminal's own sixteen colours, so it suits a light one or a dark one."""

from textual.theme import Theme

THEME = Theme(
    name="collavoce",
    ansi=True,
    primary="ansi_cyan",
    secondary="ansi_blue",
    accent="ansi_magenta",
    success="ansi_green",
    warning="ansi_yellow",
    error="ansi_red",
    foreground="ansi_default",
    background="ansi_default",
    variables={
        "ansi-background": "ansi_default",
        "ansi-foreground": "ansi_default",
        "border": "ansi_cyan",
        "block-cursor-foreground": "ansi_black",
        "block-cursor-background": "ansi_cyan",
        "block-cursor-text-style": "none",
        "scrollbar": "ansi_cyan",
        "scrollbar-background": "ansi_default",
    },
)
