* z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
* Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
* solvers without moving the optimum.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
NAME z_minus FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far)
 L warehouse_capacity(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,air)
 E balance(Far,rice)
 E balance(Near,air)
 E balance(Near,rice)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,air)
 G demand(Shop,rice)
* plant_idle: a closed plant sends nothing, even of products that take no hours
 L plant_idle(Mill)
* warehouse_idle: a closed warehouse sends nothing, even of products that take no hours
 L warehouse_idle(Far)
 L warehouse_idle(Near)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,air) objective 1
 make(Mill,Far,air) balance(Far,air) -1
 make(Mill,Far,air) plant_idle(Mill) 1
 make(Mill,Far,rice) objective 1
 make(Mill,Far,rice) plant_capacity(Mill) 0.7
 make(Mill,Far,rice) balance(Far,rice) -1
 make(Mill,Near,air) objective 1
 make(Mill,Near,air) balance(Near,air) -1
 make(Mill,Near,air) plant_idle(Mill) 1
 make(Mill,Near,rice) objective 1
 make(Mill,Near,rice) plant_capacity(Mill) 0.7
 make(Mill,Near,rice) balance(Near,rice) -1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,air) objective 2.5
 ship(Far,Shop,air) balance(Far,air) 1
 ship(Far,Shop,air) demand(Shop,air) 1
 ship(Far,Shop,air) warehouse_idle(Far) 1
 ship(Far,Shop,air) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,rice) objective 2.5
 ship(Far,Shop,rice) warehouse_capacity(Far) 1.25
 ship(Far,Shop,rice) balance(Far,rice) 1
 ship(Far,Shop,rice) demand(Shop,rice) 1
 ship(Far,Shop,rice) warehouse_serves(Far,Shop) 1
 ship(Near,Shop,air) objective 1
 ship(Near,Shop,air) balance(Near,air) 1
 ship(Near,Shop,air) demand(Shop,air) 1
 ship(Near,Shop,air) warehouse_idle(Near) 1
 ship(Near,Shop,air) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,rice) objective 1
 ship(Near,Shop,rice) warehouse_capacity(Near) 1.25
 ship(Near,Shop,rice) balance(Near,rice) 1
 ship(Near,Shop,rice) demand(Shop,rice) 1
 ship(Near,Shop,rice) warehouse_serves(Near,Shop) 1
* stock: W, held at the end of a period
 stock(Far,air) objective 0
 stock(Far,air) balance(Far,air) 1
 stock(Far,air) warehouse_empty(Far) 1
 stock(Far,rice) objective 0
 stock(Far,rice) balance(Far,rice) 1
 stock(Far,rice) warehouse_empty(Far) 1
 stock(Near,air) objective 0
 stock(Near,air) balance(Near,air) 1
 stock(Near,air) warehouse_empty(Near) 1
 stock(Near,rice) objective 0
 stock(Near,rice) balance(Near,rice) 1
 stock(Near,rice) warehouse_empty(Near) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill) -42
 open_plant(Mill) plant_idle(Mill) -6
 open_plant(Mill) cover_plants 48
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 400
 open_warehouse(Far) warehouse_capacity(Far) -75
 open_warehouse(Far) warehouse_idle(Far) -6
 open_warehouse(Far) warehouse_empty(Far) -66
 open_warehouse(Far) warehouse_serves(Far,Shop) -66
 open_warehouse(Far) cover_warehouses 81
 open_warehouse(Near) objective 100
 open_warehouse(Near) warehouse_capacity(Near) -75
 open_warehouse(Near) warehouse_idle(Near) -6
 open_warehouse(Near) warehouse_empty(Near) -66
 open_warehouse(Near) warehouse_serves(Near,Shop) -66
 open_warehouse(Near) cover_warehouses 81
 MARKER 'MARKER' 'INTEND'
RHS
 RHS demand(Shop,air) 5
 RHS demand(Shop,rice) 40
 RHS cover_plants 33
 RHS cover_warehouses 55
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_warehouse(Far) 1
 UP BND open_warehouse(Near) 1
ENDATA
* z_plus: the best plan for high demand (alpha = 1). Written by fuzzygen.
* Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
* solvers without moving the optimum.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
NAME z_plus FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far)
 L warehouse_capacity(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,air)
 E balance(Far,rice)
 E balance(Near,air)
 E balance(Near,rice)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,air)
 G demand(Shop,rice)
* plant_idle: a closed plant sends nothing, even of products that take no hours
 L plant_idle(Mill)
* warehouse_idle: a closed warehouse sends nothing, even of products that take no hours
 L warehouse_idle(Far)
 L warehouse_idle(Near)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,air) objective 1
 make(Mill,Far,air) balance(Far,air) -1
 make(Mill,Far,air) plant_idle(Mill) 1
 make(Mill,Far,rice) objective 1
 make(Mill,Far,rice) plant_capacity(Mill) 0.7
 make(Mill,Far,rice) balance(Far,rice) -1
 make(Mill,Near,air) objective 1
 make(Mill,Near,air) balance(Near,air) -1
 make(Mill,Near,air) plant_idle(Mill) 1
 make(Mill,Near,rice) objective 1
 make(Mill,Near,rice) plant_capacity(Mill) 0.7
 make(Mill,Near,rice) balance(Near,rice) -1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,air) objective 2.5
 ship(Far,Shop,air) balance(Far,air) 1
 ship(Far,Shop,air) demand(Shop,air) 1
 ship(Far,Shop,air) warehouse_idle(Far) 1
 ship(Far,Shop,air) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,rice) objective 2.5
 ship(Far,Shop,rice) warehouse_capacity(Far) 1.25
 ship(Far,Shop,rice) balance(Far,rice) 1
 ship(Far,Shop,rice) demand(Shop,rice) 1
 ship(Far,Shop,rice) warehouse_serves(Far,Shop) 1
 ship(Near,Shop,air) objective 1
 ship(Near,Shop,air) balance(Near,air) 1
 ship(Near,Shop,air) demand(Shop,air) 1
 ship(Near,Shop,air) warehouse_idle(Near) 1
 ship(Near,Shop,air) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,rice) objective 1
 ship(Near,Shop,rice) warehouse_capacity(Near) 1.25
 ship(Near,Shop,rice) balance(Near,rice) 1
 ship(Near,Shop,rice) demand(Shop,rice) 1
 ship(Near,Shop,rice) warehouse_serves(Near,Shop) 1
* stock: W, held at the end of a period
 stock(Far,air) objective 0
 stock(Far,air) balance(Far,air) 1
 stock(Far,air) warehouse_empty(Far) 1
 stock(Far,rice) objective 0
 stock(Far,rice) balance(Far,rice) 1
 stock(Far,rice) warehouse_empty(Far) 1
 stock(Near,air) objective 0
 stock(Near,air) balance(Near,air) 1
 stock(Near,air) warehouse_empty(Near) 1
 stock(Near,rice) objective 0
 stock(Near,rice) balance(Near,rice) 1
 stock(Near,rice) warehouse_empty(Near) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill) -42
 open_plant(Mill) plant_idle(Mill) -6
 open_plant(Mill) cover_plants 48
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 400
 open_warehouse(Far) warehouse_capacity(Far) -75
 open_warehouse(Far) warehouse_idle(Far) -6
 open_warehouse(Far) warehouse_empty(Far) -66
 open_warehouse(Far) warehouse_serves(Far,Shop) -66
 open_warehouse(Far) cover_warehouses 81
 open_warehouse(Near) objective 100
 open_warehouse(Near) warehouse_capacity(Near) -75
 open_warehouse(Near) warehouse_idle(Near) -6
 open_warehouse(Near) warehouse_empty(Near) -66
 open_warehouse(Near) warehouse_serves(Near,Shop) -66
 open_warehouse(Near) cover_warehouses 81
 MARKER 'MARKER' 'INTEND'
RHS
 RHS demand(Shop,air) 6
 RHS demand(Shop,rice) 60
 RHS cover_plants 48
 RHS cover_warehouses 81
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_warehouse(Far) 1
 UP BND open_warehouse(Near) 1
ENDATA
* alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met.
* Written by fuzzygen.
* Z- = 500
* Z+ = 900.5
* Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
* solvers without moving the optimum.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
* Not every MPS reader can maximise, so this file minimises the negated objective.
NAME alpha FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far)
 L warehouse_capacity(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,air)
 E balance(Far,rice)
 E balance(Near,air)
 E balance(Near,rice)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,air)
 G demand(Shop,rice)
* plant_idle: a closed plant sends nothing, even of products that take no hours
 L plant_idle(Mill)
* warehouse_idle: a closed warehouse sends nothing, even of products that take no hours
 L warehouse_idle(Far)
 L warehouse_idle(Near)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses
* budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 L budget
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,air) objective 0
 make(Mill,Far,air) balance(Far,air) -1
 make(Mill,Far,air) plant_idle(Mill) 1
 make(Mill,Far,air) budget 1
 make(Mill,Far,rice) objective 0
 make(Mill,Far,rice) plant_capacity(Mill) 0.7
 make(Mill,Far,rice) balance(Far,rice) -1
 make(Mill,Far,rice) budget 1
 make(Mill,Near,air) objective 0
 make(Mill,Near,air) balance(Near,air) -1
 make(Mill,Near,air) plant_idle(Mill) 1
 make(Mill,Near,air) budget 1
 make(Mill,Near,rice) objective 0
 make(Mill,Near,rice) plant_capacity(Mill) 0.7
 make(Mill,Near,rice) balance(Near,rice) -1
 make(Mill,Near,rice) budget 1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,air) objective 0
 ship(Far,Shop,air) balance(Far,air) 1
 ship(Far,Shop,air) demand(Shop,air) 1
 ship(Far,Shop,air) warehouse_idle(Far) 1
 ship(Far,Shop,air) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,air) budget 2.5
 ship(Far,Shop,rice) objective 0
 ship(Far,Shop,rice) warehouse_capacity(Far) 1.25
 ship(Far,Shop,rice) balance(Far,rice) 1
 ship(Far,Shop,rice) demand(Shop,rice) 1
 ship(Far,Shop,rice) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,rice) budget 2.5
 ship(Near,Shop,air) objective 0
 ship(Near,Shop,air) balance(Near,air) 1
 ship(Near,Shop,air) demand(Shop,air) 1
 ship(Near,Shop,air) warehouse_idle(Near) 1
 ship(Near,Shop,air) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,air) budget 1
 ship(Near,Shop,rice) objective 0
 ship(Near,Shop,rice) warehouse_capacity(Near) 1.25
 ship(Near,Shop,rice) balance(Near,rice) 1
 ship(Near,Shop,rice) demand(Shop,rice) 1
 ship(Near,Shop,rice) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,rice) budget 1
* stock: W, held at the end of a period
 stock(Far,air) objective 0
 stock(Far,air) balance(Far,air) 1
 stock(Far,air) warehouse_empty(Far) 1
 stock(Far,rice) objective 0
 stock(Far,rice) balance(Far,rice) 1
 stock(Far,rice) warehouse_empty(Far) 1
 stock(Near,air) objective 0
 stock(Near,air) balance(Near,air) 1
 stock(Near,air) warehouse_empty(Near) 1
 stock(Near,rice) objective 0
 stock(Near,rice) balance(Near,rice) 1
 stock(Near,rice) warehouse_empty(Near) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 0
 open_plant(Mill) plant_capacity(Mill) -42
 open_plant(Mill) plant_idle(Mill) -6
 open_plant(Mill) cover_plants 48
 open_plant(Mill) budget 50
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 0
 open_warehouse(Far) warehouse_capacity(Far) -75
 open_warehouse(Far) warehouse_idle(Far) -6
 open_warehouse(Far) warehouse_empty(Far) -66
 open_warehouse(Far) warehouse_serves(Far,Shop) -66
 open_warehouse(Far) cover_warehouses 81
 open_warehouse(Far) budget 400
 open_warehouse(Near) objective 0
 open_warehouse(Near) warehouse_capacity(Near) -75
 open_warehouse(Near) warehouse_idle(Near) -6
 open_warehouse(Near) warehouse_empty(Near) -66
 open_warehouse(Near) warehouse_serves(Near,Shop) -66
 open_warehouse(Near) cover_warehouses 81
 open_warehouse(Near) budget 100
 MARKER 'MARKER' 'INTEND'
* alpha: the satisfaction level, from 0 to 1
 alpha objective -1
 alpha demand(Shop,air) -1
 alpha demand(Shop,rice) -20
 alpha cover_plants -15
 alpha cover_warehouses -26
 alpha budget 400.5
RHS
 RHS demand(Shop,air) 5
 RHS demand(Shop,rice) 40
 RHS cover_plants 33
 RHS cover_warehouses 55
 RHS budget 900.5
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_warehouse(Far) 1
 UP BND open_warehouse(Near) 1
 UP BND alpha 1
ENDATA
