"""The tables and figures of Zhao and Zhang's paper."""
