* Two depots supply three shops, in free format. The least cost is 445.
NAME transport
ROWS
 N cost
 L stock[north]
 L stock[south]
 E demand[a]
 E demand[b]
 E demand[c]
COLUMNS
 ship[north,a] cost 4 stock[north] 1
 ship[north,a] demand[a] 1
 ship[north,b] cost 6 stock[north] 1
 ship[north,b] demand[b] 1
 ship[north,c] cost 9 stock[north] 1
 ship[north,c] demand[c] 1
 ship[south,a] cost 5 stock[south] 1
 ship[south,a] demand[a] 1
 ship[south,b] cost 3 stock[south] 1
 ship[south,b] demand[b] 1
 ship[south,c] cost 7 stock[south] 1
 ship[south,c] demand[c] 1
RHS
 rhs stock[north] 60 stock[south] 50
 rhs demand[a] 30 demand[b] 40
 rhs demand[c] 25
ENDATA
