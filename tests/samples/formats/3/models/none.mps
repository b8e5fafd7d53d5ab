NAME          TINY
ROWS
 N  COST
 L  CAP
 G  NEED
COLUMNS
    X         COST                -5   CAP                  2
    Y         COST                -4   CAP                  4
    Y         NEED                -1
    Z         COST                 2   NEED                 2
RHS
    B         CAP                -20   NEED                 3
BOUNDS
 UP BND       X                    3
ENDATA
