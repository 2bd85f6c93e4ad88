"""Checks anyone's published tariffs of gas by network against the law, without the inputs behind them."""
