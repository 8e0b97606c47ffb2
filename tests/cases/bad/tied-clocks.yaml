# The message must mention: same instant
clocks: {g: det(1), h: det(1)}
initial: a
up: [a]
transitions:
  - a -> b: g
  - a -> c: h
