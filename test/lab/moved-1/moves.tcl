# Nobody moves.
