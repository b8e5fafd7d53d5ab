* A workshop makes chairs, tables and shelves from wood and labour. The greatest profit is 1800.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  WOOD
 L  LABOUR
 G  SETS
COLUMNS
    CHAIRS    PROFIT              20   WOOD                 2
    CHAIRS    LABOUR               3   SETS                 1
    TABLES    PROFIT              70   WOOD                 8
    TABLES    LABOUR               4   SETS                -4
    SHELVES   PROFIT              25   WOOD                 4
    SHELVES   LABOUR               1
RHS
    RHS       WOOD               240   LABOUR             180
    RHS       PROFIT             200
BOUNDS
 UP BND       SHELVES             30
ENDATA
