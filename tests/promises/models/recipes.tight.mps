* z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
* Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
* solvers without moving the optimum.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
NAME z_minus FREE
ROWS
 N objective
* supplier_capacity: hours worked are within capacity if open, which is capped at what demand could use
 L supplier_capacity(Farm)
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far)
 L warehouse_capacity(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,bread)
 E balance(Far,flour)
 E balance(Far,wheat)
 E balance(Near,bread)
 E balance(Near,flour)
 E balance(Near,wheat)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,bread)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* parts: what a plant's recipes use is what arrives, plus what it makes itself
 E parts(Mill,flour)
 E parts(Mill,wheat)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,bread) objective 1.4
 make(Mill,Far,bread) plant_capacity(Mill) 1
 make(Mill,Far,bread) balance(Far,bread) -1
 make(Mill,Far,bread) parts(Mill,flour) 0.5
 make(Mill,Far,flour) objective 1.1
 make(Mill,Far,flour) plant_capacity(Mill) 1
 make(Mill,Far,flour) balance(Far,flour) -1
 make(Mill,Far,flour) parts(Mill,wheat) 1.25
 make(Mill,Near,bread) objective 1.4
 make(Mill,Near,bread) plant_capacity(Mill) 1
 make(Mill,Near,bread) balance(Near,bread) -1
 make(Mill,Near,bread) parts(Mill,flour) 0.5
 make(Mill,Near,flour) objective 1.1
 make(Mill,Near,flour) plant_capacity(Mill) 1
 make(Mill,Near,flour) balance(Near,flour) -1
 make(Mill,Near,flour) parts(Mill,wheat) 1.25
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,bread) objective 2.5
 ship(Far,Shop,bread) warehouse_capacity(Far) 1
 ship(Far,Shop,bread) balance(Far,bread) 1
 ship(Far,Shop,bread) demand(Shop,bread) 1
 ship(Far,Shop,bread) warehouse_serves(Far,Shop) 1
 ship(Near,Shop,bread) objective 1
 ship(Near,Shop,bread) warehouse_capacity(Near) 1
 ship(Near,Shop,bread) balance(Near,bread) 1
 ship(Near,Shop,bread) demand(Shop,bread) 1
 ship(Near,Shop,bread) warehouse_serves(Near,Shop) 1
* supply: parts sent from a supplier to a plant
 supply(Farm,Mill,wheat) objective 0.5
 supply(Farm,Mill,wheat) supplier_capacity(Farm) 1
 supply(Farm,Mill,wheat) parts(Mill,wheat) -1
* buy: sent from a supplier to a warehouse
 buy(Farm,Near,wheat) objective 0.3
 buy(Farm,Near,wheat) supplier_capacity(Farm) 1
 buy(Farm,Near,wheat) balance(Near,wheat) -1
* feed: parts sent from a warehouse to a plant
 feed(Near,Mill,flour) objective 0.1
 feed(Near,Mill,flour) warehouse_capacity(Near) 1
 feed(Near,Mill,flour) balance(Near,flour) 1
 feed(Near,Mill,flour) parts(Mill,flour) -1
 feed(Near,Mill,wheat) objective 0.1
 feed(Near,Mill,wheat) warehouse_capacity(Near) 1
 feed(Near,Mill,wheat) balance(Near,wheat) 1
 feed(Near,Mill,wheat) parts(Mill,wheat) -1
* stock: W, held at the end of a period
 stock(Far,bread) objective 0
 stock(Far,bread) balance(Far,bread) 1
 stock(Far,bread) warehouse_empty(Far) 1
 stock(Far,flour) objective 0
 stock(Far,flour) balance(Far,flour) 1
 stock(Far,flour) warehouse_empty(Far) 1
 stock(Far,wheat) objective 0
 stock(Far,wheat) balance(Far,wheat) 1
 stock(Far,wheat) warehouse_empty(Far) 1
 stock(Near,bread) objective 0
 stock(Near,bread) balance(Near,bread) 1
 stock(Near,bread) warehouse_empty(Near) 1
 stock(Near,flour) objective 0
 stock(Near,flour) balance(Near,flour) 1
 stock(Near,flour) warehouse_empty(Near) 1
 stock(Near,wheat) objective 0
 stock(Near,wheat) balance(Near,wheat) 1
 stock(Near,wheat) warehouse_empty(Near) 1
* open_supplier: 1 if the supplier opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_supplier(Farm) objective 10
 open_supplier(Farm) supplier_capacity(Farm) -37.5
 MARKER 'MARKER' 'INTEND'
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill) -90
 open_plant(Mill) cover_plants 60
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 400
 open_warehouse(Far) warehouse_capacity(Far) -60
 open_warehouse(Far) warehouse_empty(Far) -127.5
 open_warehouse(Far) warehouse_serves(Far,Shop) -60
 open_warehouse(Far) cover_warehouses 60
 open_warehouse(Near) objective 100
 open_warehouse(Near) warehouse_capacity(Near) -100
 open_warehouse(Near) warehouse_empty(Near) -127.5
 open_warehouse(Near) warehouse_serves(Near,Shop) -60
 open_warehouse(Near) cover_warehouses 60
 MARKER 'MARKER' 'INTEND'
* own: made at a plant for its own use
 own(Mill,flour) objective 0.1
 own(Mill,flour) plant_capacity(Mill) 1
 own(Mill,flour) parts(Mill,flour) -1
 own(Mill,flour) parts(Mill,wheat) 1.25
RHS
 RHS demand(Shop,bread) 40
 RHS cover_plants 40
 RHS cover_warehouses 40
BOUNDS
 UP BND open_supplier(Farm) 1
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
* supplier_capacity: hours worked are within capacity if open, which is capped at what demand could use
 L supplier_capacity(Farm)
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far)
 L warehouse_capacity(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,bread)
 E balance(Far,flour)
 E balance(Far,wheat)
 E balance(Near,bread)
 E balance(Near,flour)
 E balance(Near,wheat)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,bread)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* parts: what a plant's recipes use is what arrives, plus what it makes itself
 E parts(Mill,flour)
 E parts(Mill,wheat)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,bread) objective 1.4
 make(Mill,Far,bread) plant_capacity(Mill) 1
 make(Mill,Far,bread) balance(Far,bread) -1
 make(Mill,Far,bread) parts(Mill,flour) 0.5
 make(Mill,Far,flour) objective 1.1
 make(Mill,Far,flour) plant_capacity(Mill) 1
 make(Mill,Far,flour) balance(Far,flour) -1
 make(Mill,Far,flour) parts(Mill,wheat) 1.25
 make(Mill,Near,bread) objective 1.4
 make(Mill,Near,bread) plant_capacity(Mill) 1
 make(Mill,Near,bread) balance(Near,bread) -1
 make(Mill,Near,bread) parts(Mill,flour) 0.5
 make(Mill,Near,flour) objective 1.1
 make(Mill,Near,flour) plant_capacity(Mill) 1
 make(Mill,Near,flour) balance(Near,flour) -1
 make(Mill,Near,flour) parts(Mill,wheat) 1.25
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,bread) objective 2.5
 ship(Far,Shop,bread) warehouse_capacity(Far) 1
 ship(Far,Shop,bread) balance(Far,bread) 1
 ship(Far,Shop,bread) demand(Shop,bread) 1
 ship(Far,Shop,bread) warehouse_serves(Far,Shop) 1
 ship(Near,Shop,bread) objective 1
 ship(Near,Shop,bread) warehouse_capacity(Near) 1
 ship(Near,Shop,bread) balance(Near,bread) 1
 ship(Near,Shop,bread) demand(Shop,bread) 1
 ship(Near,Shop,bread) warehouse_serves(Near,Shop) 1
* supply: parts sent from a supplier to a plant
 supply(Farm,Mill,wheat) objective 0.5
 supply(Farm,Mill,wheat) supplier_capacity(Farm) 1
 supply(Farm,Mill,wheat) parts(Mill,wheat) -1
* buy: sent from a supplier to a warehouse
 buy(Farm,Near,wheat) objective 0.3
 buy(Farm,Near,wheat) supplier_capacity(Farm) 1
 buy(Farm,Near,wheat) balance(Near,wheat) -1
* feed: parts sent from a warehouse to a plant
 feed(Near,Mill,flour) objective 0.1
 feed(Near,Mill,flour) warehouse_capacity(Near) 1
 feed(Near,Mill,flour) balance(Near,flour) 1
 feed(Near,Mill,flour) parts(Mill,flour) -1
 feed(Near,Mill,wheat) objective 0.1
 feed(Near,Mill,wheat) warehouse_capacity(Near) 1
 feed(Near,Mill,wheat) balance(Near,wheat) 1
 feed(Near,Mill,wheat) parts(Mill,wheat) -1
* stock: W, held at the end of a period
 stock(Far,bread) objective 0
 stock(Far,bread) balance(Far,bread) 1
 stock(Far,bread) warehouse_empty(Far) 1
 stock(Far,flour) objective 0
 stock(Far,flour) balance(Far,flour) 1
 stock(Far,flour) warehouse_empty(Far) 1
 stock(Far,wheat) objective 0
 stock(Far,wheat) balance(Far,wheat) 1
 stock(Far,wheat) warehouse_empty(Far) 1
 stock(Near,bread) objective 0
 stock(Near,bread) balance(Near,bread) 1
 stock(Near,bread) warehouse_empty(Near) 1
 stock(Near,flour) objective 0
 stock(Near,flour) balance(Near,flour) 1
 stock(Near,flour) warehouse_empty(Near) 1
 stock(Near,wheat) objective 0
 stock(Near,wheat) balance(Near,wheat) 1
 stock(Near,wheat) warehouse_empty(Near) 1
* open_supplier: 1 if the supplier opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_supplier(Farm) objective 10
 open_supplier(Farm) supplier_capacity(Farm) -37.5
 MARKER 'MARKER' 'INTEND'
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill) -90
 open_plant(Mill) cover_plants 60
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 400
 open_warehouse(Far) warehouse_capacity(Far) -60
 open_warehouse(Far) warehouse_empty(Far) -127.5
 open_warehouse(Far) warehouse_serves(Far,Shop) -60
 open_warehouse(Far) cover_warehouses 60
 open_warehouse(Near) objective 100
 open_warehouse(Near) warehouse_capacity(Near) -100
 open_warehouse(Near) warehouse_empty(Near) -127.5
 open_warehouse(Near) warehouse_serves(Near,Shop) -60
 open_warehouse(Near) cover_warehouses 60
 MARKER 'MARKER' 'INTEND'
* own: made at a plant for its own use
 own(Mill,flour) objective 0.1
 own(Mill,flour) plant_capacity(Mill) 1
 own(Mill,flour) parts(Mill,flour) -1
 own(Mill,flour) parts(Mill,wheat) 1.25
RHS
 RHS demand(Shop,bread) 60
 RHS cover_plants 60
 RHS cover_warehouses 60
BOUNDS
 UP BND open_supplier(Farm) 1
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
* supplier_capacity: hours worked are within capacity if open, which is capped at what demand could use
 L supplier_capacity(Farm)
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far)
 L warehouse_capacity(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,bread)
 E balance(Far,flour)
 E balance(Far,wheat)
 E balance(Near,bread)
 E balance(Near,flour)
 E balance(Near,wheat)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,bread)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* parts: what a plant's recipes use is what arrives, plus what it makes itself
 E parts(Mill,flour)
 E parts(Mill,wheat)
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
 make(Mill,Far,bread) objective 0
 make(Mill,Far,bread) plant_capacity(Mill) 1
 make(Mill,Far,bread) balance(Far,bread) -1
 make(Mill,Far,bread) parts(Mill,flour) 0.5
 make(Mill,Far,bread) budget 1.4
 make(Mill,Far,flour) objective 0
 make(Mill,Far,flour) plant_capacity(Mill) 1
 make(Mill,Far,flour) balance(Far,flour) -1
 make(Mill,Far,flour) parts(Mill,wheat) 1.25
 make(Mill,Far,flour) budget 1.1
 make(Mill,Near,bread) objective 0
 make(Mill,Near,bread) plant_capacity(Mill) 1
 make(Mill,Near,bread) balance(Near,bread) -1
 make(Mill,Near,bread) parts(Mill,flour) 0.5
 make(Mill,Near,bread) budget 1.4
 make(Mill,Near,flour) objective 0
 make(Mill,Near,flour) plant_capacity(Mill) 1
 make(Mill,Near,flour) balance(Near,flour) -1
 make(Mill,Near,flour) parts(Mill,wheat) 1.25
 make(Mill,Near,flour) budget 1.1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,bread) objective 0
 ship(Far,Shop,bread) warehouse_capacity(Far) 1
 ship(Far,Shop,bread) balance(Far,bread) 1
 ship(Far,Shop,bread) demand(Shop,bread) 1
 ship(Far,Shop,bread) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,bread) budget 2.5
 ship(Near,Shop,bread) objective 0
 ship(Near,Shop,bread) warehouse_capacity(Near) 1
 ship(Near,Shop,bread) balance(Near,bread) 1
 ship(Near,Shop,bread) demand(Shop,bread) 1
 ship(Near,Shop,bread) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,bread) budget 1
* supply: parts sent from a supplier to a plant
 supply(Farm,Mill,wheat) objective 0
 supply(Farm,Mill,wheat) supplier_capacity(Farm) 1
 supply(Farm,Mill,wheat) parts(Mill,wheat) -1
 supply(Farm,Mill,wheat) budget 0.5
* buy: sent from a supplier to a warehouse
 buy(Farm,Near,wheat) objective 0
 buy(Farm,Near,wheat) supplier_capacity(Farm) 1
 buy(Farm,Near,wheat) balance(Near,wheat) -1
 buy(Farm,Near,wheat) budget 0.3
* feed: parts sent from a warehouse to a plant
 feed(Near,Mill,flour) objective 0
 feed(Near,Mill,flour) warehouse_capacity(Near) 1
 feed(Near,Mill,flour) balance(Near,flour) 1
 feed(Near,Mill,flour) parts(Mill,flour) -1
 feed(Near,Mill,flour) budget 0.1
 feed(Near,Mill,wheat) objective 0
 feed(Near,Mill,wheat) warehouse_capacity(Near) 1
 feed(Near,Mill,wheat) balance(Near,wheat) 1
 feed(Near,Mill,wheat) parts(Mill,wheat) -1
 feed(Near,Mill,wheat) budget 0.1
* stock: W, held at the end of a period
 stock(Far,bread) objective 0
 stock(Far,bread) balance(Far,bread) 1
 stock(Far,bread) warehouse_empty(Far) 1
 stock(Far,flour) objective 0
 stock(Far,flour) balance(Far,flour) 1
 stock(Far,flour) warehouse_empty(Far) 1
 stock(Far,wheat) objective 0
 stock(Far,wheat) balance(Far,wheat) 1
 stock(Far,wheat) warehouse_empty(Far) 1
 stock(Near,bread) objective 0
 stock(Near,bread) balance(Near,bread) 1
 stock(Near,bread) warehouse_empty(Near) 1
 stock(Near,flour) objective 0
 stock(Near,flour) balance(Near,flour) 1
 stock(Near,flour) warehouse_empty(Near) 1
 stock(Near,wheat) objective 0
 stock(Near,wheat) balance(Near,wheat) 1
 stock(Near,wheat) warehouse_empty(Near) 1
* open_supplier: 1 if the supplier opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_supplier(Farm) objective 0
 open_supplier(Farm) supplier_capacity(Farm) -37.5
 open_supplier(Farm) budget 10
 MARKER 'MARKER' 'INTEND'
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 0
 open_plant(Mill) plant_capacity(Mill) -90
 open_plant(Mill) cover_plants 60
 open_plant(Mill) budget 50
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 0
 open_warehouse(Far) warehouse_capacity(Far) -60
 open_warehouse(Far) warehouse_empty(Far) -127.5
 open_warehouse(Far) warehouse_serves(Far,Shop) -60
 open_warehouse(Far) cover_warehouses 60
 open_warehouse(Far) budget 400
 open_warehouse(Near) objective 0
 open_warehouse(Near) warehouse_capacity(Near) -100
 open_warehouse(Near) warehouse_empty(Near) -127.5
 open_warehouse(Near) warehouse_serves(Near,Shop) -60
 open_warehouse(Near) cover_warehouses 60
 open_warehouse(Near) budget 100
 MARKER 'MARKER' 'INTEND'
* own: made at a plant for its own use
 own(Mill,flour) objective 0
 own(Mill,flour) plant_capacity(Mill) 1
 own(Mill,flour) parts(Mill,flour) -1
 own(Mill,flour) parts(Mill,wheat) 1.25
 own(Mill,flour) budget 0.1
* alpha: the satisfaction level, from 0 to 1
 alpha objective -1
 alpha demand(Shop,bread) -20
 alpha cover_plants -20
 alpha cover_warehouses -20
 alpha budget 400.5
RHS
 RHS demand(Shop,bread) 40
 RHS cover_plants 40
 RHS cover_warehouses 40
 RHS budget 900.5
BOUNDS
 UP BND open_supplier(Farm) 1
 UP BND open_plant(Mill) 1
 UP BND open_warehouse(Far) 1
 UP BND open_warehouse(Near) 1
 UP BND alpha 1
ENDATA
