# delivery.lpcq as one would write it in GNU MathProg: a variable for each answer.
set PROD dimen 2;
set ORDERS dimen 2;
set ROUTE dimen 2;
set STORE;
param made{PROD};
param wanted{ORDERS};
param cost{ROUTE};
param space{STORE};

table prod IN "CSV" "prod.csv": PROD <- [factory, object], made ~ qty;
table orders IN "CSV" "orders.csv": ORDERS <- [buyer, object], wanted ~ qty;
table route IN "CSV" "route.csv": ROUTE <- [src, dst], cost;
table store IN "CSV" "store.csv": STORE <- [warehouse], space;

set DLR := setof{(f, o) in PROD, (f, w) in ROUTE, (w, b) in ROUTE: (b, o) in ORDERS} (f, w, b, o);
var x{DLR} >= 0;

minimize transport: sum{(f, w, b, o) in DLR} (cost[f, w] + cost[w, b]) * x[f, w, b, o];

s.t. supply{(f, o) in PROD}: sum{(f, w, b, o) in DLR} x[f, w, b, o] <= made[f, o];
s.t. demand{(b, o) in ORDERS}: sum{(f, w, b, o) in DLR} x[f, w, b, o] >= wanted[b, o];
s.t. room{w in STORE}: sum{(f, w, b, o) in DLR} x[f, w, b, o] <= space[w];
end;
