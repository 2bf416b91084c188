* z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
* Formulation: compact. It is tight, with a share for each facility and single-source customer in
* place of the flows between them. Those flows are the customer's demand times the share.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
NAME z_minus FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill,1)
 L plant_capacity(Mill,2)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far,1)
 L warehouse_capacity(Far,2)
 L warehouse_capacity(Near,1)
 L warehouse_capacity(Near,2)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,1)
 E balance(Far,2)
 E balance(Near,1)
 E balance(Near,2)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,1)
 G demand(Shop,2)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* warehouse_source: a warehouse serves a single-source customer only as its source
 L warehouse_source(Far,Shop)
 L warehouse_source(Near,Shop)
* single_source: a single-source customer has one source
 L single_source(Shop)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* ship_from_source: a lane to a single-source customer carries goods only from its source
 L ship_from_source(Far,Shop,1)
 L ship_from_source(Far,Shop,2)
 L ship_from_source(Near,Shop,1)
 L ship_from_source(Near,Shop,2)
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,1) objective 1
 make(Mill,Far,1) plant_capacity(Mill,1) 1
 make(Mill,Far,1) balance(Far,1) -1
 make(Mill,Far,2) objective 1
 make(Mill,Far,2) plant_capacity(Mill,2) 1
 make(Mill,Far,2) balance(Far,2) -1
 make(Mill,Near,1) objective 1
 make(Mill,Near,1) plant_capacity(Mill,1) 1
 make(Mill,Near,1) balance(Near,1) -1
 make(Mill,Near,2) objective 1
 make(Mill,Near,2) plant_capacity(Mill,2) 1
 make(Mill,Near,2) balance(Near,2) -1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,1) objective 2.5
 ship(Far,Shop,1) warehouse_capacity(Far,1) 1
 ship(Far,Shop,1) balance(Far,1) 1
 ship(Far,Shop,1) demand(Shop,1) 1
 ship(Far,Shop,1) warehouse_source(Far,Shop) 1
 ship(Far,Shop,1) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,1) ship_from_source(Far,Shop,1) 1
 ship(Far,Shop,2) objective 2.5
 ship(Far,Shop,2) warehouse_capacity(Far,2) 1
 ship(Far,Shop,2) balance(Far,2) 1
 ship(Far,Shop,2) demand(Shop,2) 1
 ship(Far,Shop,2) warehouse_source(Far,Shop) 1
 ship(Far,Shop,2) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,2) ship_from_source(Far,Shop,2) 1
 ship(Near,Shop,1) objective 1
 ship(Near,Shop,1) warehouse_capacity(Near,1) 1
 ship(Near,Shop,1) balance(Near,1) 1
 ship(Near,Shop,1) demand(Shop,1) 1
 ship(Near,Shop,1) warehouse_source(Near,Shop) 1
 ship(Near,Shop,1) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,1) ship_from_source(Near,Shop,1) 1
 ship(Near,Shop,2) objective 1
 ship(Near,Shop,2) warehouse_capacity(Near,2) 1
 ship(Near,Shop,2) balance(Near,2) 1
 ship(Near,Shop,2) demand(Shop,2) 1
 ship(Near,Shop,2) warehouse_source(Near,Shop) 1
 ship(Near,Shop,2) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,2) ship_from_source(Near,Shop,2) 1
* stock: W, held at the end of a period
 stock(Far,1) objective 0
 stock(Far,1) balance(Far,1) 1
 stock(Far,1) balance(Far,2) -1
 stock(Far,2) objective 0
 stock(Far,2) balance(Far,2) 1
 stock(Far,2) warehouse_empty(Far) 1
 stock(Near,1) objective 0
 stock(Near,1) balance(Near,1) 1
 stock(Near,1) balance(Near,2) -1
 stock(Near,2) objective 0
 stock(Near,2) balance(Near,2) 1
 stock(Near,2) warehouse_empty(Near) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill,1) -180
 open_plant(Mill) plant_capacity(Mill,2) -120
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 400
 open_warehouse(Far) warehouse_capacity(Far,1) -60
 open_warehouse(Far) warehouse_capacity(Far,2) -120
 open_warehouse(Far) warehouse_empty(Far) -180
 open_warehouse(Far) warehouse_serves(Far,Shop) -180
 open_warehouse(Near) objective 100
 open_warehouse(Near) warehouse_capacity(Near,1) -60
 open_warehouse(Near) warehouse_capacity(Near,2) -100
 open_warehouse(Near) warehouse_empty(Near) -180
 open_warehouse(Near) warehouse_serves(Near,Shop) -180
 MARKER 'MARKER' 'INTEND'
* source_warehouse: 1 if the warehouse is the customer's only source
 MARKER 'MARKER' 'INTORG'
 source_warehouse(Far,Shop) objective 0
 source_warehouse(Far,Shop) warehouse_source(Far,Shop) -180
 source_warehouse(Far,Shop) single_source(Shop) 1
 source_warehouse(Far,Shop) ship_from_source(Far,Shop,1) -40
 source_warehouse(Far,Shop) ship_from_source(Far,Shop,2) -80
 source_warehouse(Near,Shop) objective 0
 source_warehouse(Near,Shop) warehouse_source(Near,Shop) -180
 source_warehouse(Near,Shop) single_source(Shop) 1
 source_warehouse(Near,Shop) ship_from_source(Near,Shop,1) -40
 source_warehouse(Near,Shop) ship_from_source(Near,Shop,2) -80
 MARKER 'MARKER' 'INTEND'
* short: demand that is not met
 short(Shop,1) objective 9
 short(Shop,1) demand(Shop,1) 1
 short(Shop,2) objective 9
 short(Shop,2) demand(Shop,2) 1
RHS
 RHS demand(Shop,1) 40
 RHS demand(Shop,2) 80
 RHS single_source(Shop) 1
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_warehouse(Far) 1
 UP BND open_warehouse(Near) 1
 UP BND source_warehouse(Far,Shop) 1
 UP BND source_warehouse(Near,Shop) 1
ENDATA
* z_plus: the best plan for high demand (alpha = 1). Written by fuzzygen.
* Formulation: compact. It is tight, with a share for each facility and single-source customer in
* place of the flows between them. Those flows are the customer's demand times the share.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
NAME z_plus FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill,1)
 L plant_capacity(Mill,2)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far,1)
 L warehouse_capacity(Far,2)
 L warehouse_capacity(Near,1)
 L warehouse_capacity(Near,2)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,1)
 E balance(Far,2)
 E balance(Near,1)
 E balance(Near,2)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,1)
 G demand(Shop,2)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* warehouse_source: a warehouse serves a single-source customer only as its source
 L warehouse_source(Far,Shop)
 L warehouse_source(Near,Shop)
* single_source: a single-source customer has one source
 L single_source(Shop)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* ship_from_source: a lane to a single-source customer carries goods only from its source
 L ship_from_source(Far,Shop,1)
 L ship_from_source(Far,Shop,2)
 L ship_from_source(Near,Shop,1)
 L ship_from_source(Near,Shop,2)
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,1) objective 1
 make(Mill,Far,1) plant_capacity(Mill,1) 1
 make(Mill,Far,1) balance(Far,1) -1
 make(Mill,Far,2) objective 1
 make(Mill,Far,2) plant_capacity(Mill,2) 1
 make(Mill,Far,2) balance(Far,2) -1
 make(Mill,Near,1) objective 1
 make(Mill,Near,1) plant_capacity(Mill,1) 1
 make(Mill,Near,1) balance(Near,1) -1
 make(Mill,Near,2) objective 1
 make(Mill,Near,2) plant_capacity(Mill,2) 1
 make(Mill,Near,2) balance(Near,2) -1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,1) objective 2.5
 ship(Far,Shop,1) warehouse_capacity(Far,1) 1
 ship(Far,Shop,1) balance(Far,1) 1
 ship(Far,Shop,1) demand(Shop,1) 1
 ship(Far,Shop,1) warehouse_source(Far,Shop) 1
 ship(Far,Shop,1) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,1) ship_from_source(Far,Shop,1) 1
 ship(Far,Shop,2) objective 2.5
 ship(Far,Shop,2) warehouse_capacity(Far,2) 1
 ship(Far,Shop,2) balance(Far,2) 1
 ship(Far,Shop,2) demand(Shop,2) 1
 ship(Far,Shop,2) warehouse_source(Far,Shop) 1
 ship(Far,Shop,2) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,2) ship_from_source(Far,Shop,2) 1
 ship(Near,Shop,1) objective 1
 ship(Near,Shop,1) warehouse_capacity(Near,1) 1
 ship(Near,Shop,1) balance(Near,1) 1
 ship(Near,Shop,1) demand(Shop,1) 1
 ship(Near,Shop,1) warehouse_source(Near,Shop) 1
 ship(Near,Shop,1) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,1) ship_from_source(Near,Shop,1) 1
 ship(Near,Shop,2) objective 1
 ship(Near,Shop,2) warehouse_capacity(Near,2) 1
 ship(Near,Shop,2) balance(Near,2) 1
 ship(Near,Shop,2) demand(Shop,2) 1
 ship(Near,Shop,2) warehouse_source(Near,Shop) 1
 ship(Near,Shop,2) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,2) ship_from_source(Near,Shop,2) 1
* stock: W, held at the end of a period
 stock(Far,1) objective 0
 stock(Far,1) balance(Far,1) 1
 stock(Far,1) balance(Far,2) -1
 stock(Far,2) objective 0
 stock(Far,2) balance(Far,2) 1
 stock(Far,2) warehouse_empty(Far) 1
 stock(Near,1) objective 0
 stock(Near,1) balance(Near,1) 1
 stock(Near,1) balance(Near,2) -1
 stock(Near,2) objective 0
 stock(Near,2) balance(Near,2) 1
 stock(Near,2) warehouse_empty(Near) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill,1) -180
 open_plant(Mill) plant_capacity(Mill,2) -120
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 400
 open_warehouse(Far) warehouse_capacity(Far,1) -60
 open_warehouse(Far) warehouse_capacity(Far,2) -120
 open_warehouse(Far) warehouse_empty(Far) -180
 open_warehouse(Far) warehouse_serves(Far,Shop) -180
 open_warehouse(Near) objective 100
 open_warehouse(Near) warehouse_capacity(Near,1) -60
 open_warehouse(Near) warehouse_capacity(Near,2) -100
 open_warehouse(Near) warehouse_empty(Near) -180
 open_warehouse(Near) warehouse_serves(Near,Shop) -180
 MARKER 'MARKER' 'INTEND'
* source_warehouse: 1 if the warehouse is the customer's only source
 MARKER 'MARKER' 'INTORG'
 source_warehouse(Far,Shop) objective 0
 source_warehouse(Far,Shop) warehouse_source(Far,Shop) -180
 source_warehouse(Far,Shop) single_source(Shop) 1
 source_warehouse(Far,Shop) ship_from_source(Far,Shop,1) -60
 source_warehouse(Far,Shop) ship_from_source(Far,Shop,2) -120
 source_warehouse(Near,Shop) objective 0
 source_warehouse(Near,Shop) warehouse_source(Near,Shop) -180
 source_warehouse(Near,Shop) single_source(Shop) 1
 source_warehouse(Near,Shop) ship_from_source(Near,Shop,1) -60
 source_warehouse(Near,Shop) ship_from_source(Near,Shop,2) -120
 MARKER 'MARKER' 'INTEND'
* short: demand that is not met
 short(Shop,1) objective 9
 short(Shop,1) demand(Shop,1) 1
 short(Shop,2) objective 9
 short(Shop,2) demand(Shop,2) 1
RHS
 RHS demand(Shop,1) 60
 RHS demand(Shop,2) 120
 RHS single_source(Shop) 1
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_warehouse(Far) 1
 UP BND open_warehouse(Near) 1
 UP BND source_warehouse(Far,Shop) 1
 UP BND source_warehouse(Near,Shop) 1
ENDATA
* alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met.
* Written by fuzzygen.
* Z- = 500
* Z+ = 900.5
* Formulation: compact. It is tight, with a share for each facility and single-source customer in
* place of the flows between them. Those flows are the customer's demand times the share.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
* Not every MPS reader can maximise, so this file minimises the negated objective.
NAME alpha FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill,1)
 L plant_capacity(Mill,2)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far,1)
 L warehouse_capacity(Far,2)
 L warehouse_capacity(Near,1)
 L warehouse_capacity(Near,2)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,1)
 E balance(Far,2)
 E balance(Near,1)
 E balance(Near,2)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,1)
 G demand(Shop,2)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* warehouse_source: a warehouse serves a single-source customer only as its source
 L warehouse_source(Far,Shop)
 L warehouse_source(Near,Shop)
* single_source: a single-source customer has one source
 L single_source(Shop)
* warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 L warehouse_serves(Far,Shop)
 L warehouse_serves(Near,Shop)
* budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 L budget
* ship_from_source: a lane to a single-source customer carries goods only from its source
 L ship_from_source(Far,Shop,1)
 L ship_from_source(Far,Shop,2)
 L ship_from_source(Near,Shop,1)
 L ship_from_source(Near,Shop,2)
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,1) objective 0
 make(Mill,Far,1) plant_capacity(Mill,1) 1
 make(Mill,Far,1) balance(Far,1) -1
 make(Mill,Far,1) budget 1
 make(Mill,Far,2) objective 0
 make(Mill,Far,2) plant_capacity(Mill,2) 1
 make(Mill,Far,2) balance(Far,2) -1
 make(Mill,Far,2) budget 1
 make(Mill,Near,1) objective 0
 make(Mill,Near,1) plant_capacity(Mill,1) 1
 make(Mill,Near,1) balance(Near,1) -1
 make(Mill,Near,1) budget 1
 make(Mill,Near,2) objective 0
 make(Mill,Near,2) plant_capacity(Mill,2) 1
 make(Mill,Near,2) balance(Near,2) -1
 make(Mill,Near,2) budget 1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,1) objective 0
 ship(Far,Shop,1) warehouse_capacity(Far,1) 1
 ship(Far,Shop,1) balance(Far,1) 1
 ship(Far,Shop,1) demand(Shop,1) 1
 ship(Far,Shop,1) warehouse_source(Far,Shop) 1
 ship(Far,Shop,1) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,1) budget 2.5
 ship(Far,Shop,1) ship_from_source(Far,Shop,1) 1
 ship(Far,Shop,2) objective 0
 ship(Far,Shop,2) warehouse_capacity(Far,2) 1
 ship(Far,Shop,2) balance(Far,2) 1
 ship(Far,Shop,2) demand(Shop,2) 1
 ship(Far,Shop,2) warehouse_source(Far,Shop) 1
 ship(Far,Shop,2) warehouse_serves(Far,Shop) 1
 ship(Far,Shop,2) budget 2.5
 ship(Far,Shop,2) ship_from_source(Far,Shop,2) 1
 ship(Near,Shop,1) objective 0
 ship(Near,Shop,1) warehouse_capacity(Near,1) 1
 ship(Near,Shop,1) balance(Near,1) 1
 ship(Near,Shop,1) demand(Shop,1) 1
 ship(Near,Shop,1) warehouse_source(Near,Shop) 1
 ship(Near,Shop,1) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,1) budget 1
 ship(Near,Shop,1) ship_from_source(Near,Shop,1) 1
 ship(Near,Shop,2) objective 0
 ship(Near,Shop,2) warehouse_capacity(Near,2) 1
 ship(Near,Shop,2) balance(Near,2) 1
 ship(Near,Shop,2) demand(Shop,2) 1
 ship(Near,Shop,2) warehouse_source(Near,Shop) 1
 ship(Near,Shop,2) warehouse_serves(Near,Shop) 1
 ship(Near,Shop,2) budget 1
 ship(Near,Shop,2) ship_from_source(Near,Shop,2) 1
* stock: W, held at the end of a period
 stock(Far,1) objective 0
 stock(Far,1) balance(Far,1) 1
 stock(Far,1) balance(Far,2) -1
 stock(Far,2) objective 0
 stock(Far,2) balance(Far,2) 1
 stock(Far,2) warehouse_empty(Far) 1
 stock(Near,1) objective 0
 stock(Near,1) balance(Near,1) 1
 stock(Near,1) balance(Near,2) -1
 stock(Near,2) objective 0
 stock(Near,2) balance(Near,2) 1
 stock(Near,2) warehouse_empty(Near) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 0
 open_plant(Mill) plant_capacity(Mill,1) -180
 open_plant(Mill) plant_capacity(Mill,2) -120
 open_plant(Mill) budget 50
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far) objective 0
 open_warehouse(Far) warehouse_capacity(Far,1) -60
 open_warehouse(Far) warehouse_capacity(Far,2) -120
 open_warehouse(Far) warehouse_empty(Far) -180
 open_warehouse(Far) warehouse_serves(Far,Shop) -180
 open_warehouse(Far) budget 400
 open_warehouse(Near) objective 0
 open_warehouse(Near) warehouse_capacity(Near,1) -60
 open_warehouse(Near) warehouse_capacity(Near,2) -100
 open_warehouse(Near) warehouse_empty(Near) -180
 open_warehouse(Near) warehouse_serves(Near,Shop) -180
 open_warehouse(Near) budget 100
 MARKER 'MARKER' 'INTEND'
* source_warehouse: 1 if the warehouse is the customer's only source
 MARKER 'MARKER' 'INTORG'
 source_warehouse(Far,Shop) objective 0
 source_warehouse(Far,Shop) warehouse_source(Far,Shop) -180
 source_warehouse(Far,Shop) single_source(Shop) 1
 source_warehouse(Far,Shop) ship_from_source(Far,Shop,1) -60
 source_warehouse(Far,Shop) ship_from_source(Far,Shop,2) -120
 source_warehouse(Near,Shop) objective 0
 source_warehouse(Near,Shop) warehouse_source(Near,Shop) -180
 source_warehouse(Near,Shop) single_source(Shop) 1
 source_warehouse(Near,Shop) ship_from_source(Near,Shop,1) -60
 source_warehouse(Near,Shop) ship_from_source(Near,Shop,2) -120
 MARKER 'MARKER' 'INTEND'
* short: demand that is not met
 short(Shop,1) objective 0
 short(Shop,1) demand(Shop,1) 1
 short(Shop,1) budget 9
 short(Shop,2) objective 0
 short(Shop,2) demand(Shop,2) 1
 short(Shop,2) budget 9
* alpha: the satisfaction level, from 0 to 1
 alpha objective -1
 alpha demand(Shop,1) -20
 alpha demand(Shop,2) -40
 alpha budget 400.5
RHS
 RHS demand(Shop,1) 40
 RHS demand(Shop,2) 80
 RHS single_source(Shop) 1
 RHS budget 900.5
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_warehouse(Far) 1
 UP BND open_warehouse(Near) 1
 UP BND source_warehouse(Far,Shop) 1
 UP BND source_warehouse(Near,Shop) 1
 UP BND alpha 1
ENDATA
