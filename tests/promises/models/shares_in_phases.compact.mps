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
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far,1)
 L warehouse_empty(Far,2)
 L warehouse_empty(Near,1)
 L warehouse_empty(Near,2)
* plant_stays_open: a new plant, once open, stays so
 G plant_stays_open(Mill,2)
* warehouse_stays_open: a new warehouse, once open, stays so
 G warehouse_stays_open(Far,2)
 G warehouse_stays_open(Near,2)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants(1)
 G cover_plants(2)
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses(1)
 G cover_warehouses(2)
* one_share: a single-source customer has one source
 E one_share(Shop)
* warehouse_share: only an open warehouse has a share
 L warehouse_share(Far,Shop)
 L warehouse_share(Near,Shop)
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
* stock: W, held at the end of a period
 stock(Far,1) objective 0
 stock(Far,1) balance(Far,1) 1
 stock(Far,1) balance(Far,2) -1
 stock(Far,1) warehouse_empty(Far,1) 1
 stock(Far,2) objective 0
 stock(Far,2) balance(Far,2) 1
 stock(Far,2) warehouse_empty(Far,2) 1
 stock(Near,1) objective 0
 stock(Near,1) balance(Near,1) 1
 stock(Near,1) balance(Near,2) -1
 stock(Near,1) warehouse_empty(Near,1) 1
 stock(Near,2) objective 0
 stock(Near,2) balance(Near,2) 1
 stock(Near,2) warehouse_empty(Near,2) 1
* open_plant: A, 1 if the plant is open in this period with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill,1) objective 0
 open_plant(Mill,1) plant_capacity(Mill,1) -180
 open_plant(Mill,1) plant_stays_open(Mill,2) -1
 open_plant(Mill,1) cover_plants(1) 60
 open_plant(Mill,1) cover_plants(2) 180
 open_plant(Mill,2) objective 50
 open_plant(Mill,2) plant_capacity(Mill,2) -120
 open_plant(Mill,2) plant_stays_open(Mill,2) 1
 open_plant(Mill,2) cover_plants(2) 180
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse is open in this period with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far,1) objective 0
 open_warehouse(Far,1) warehouse_capacity(Far,1) -60
 open_warehouse(Far,1) warehouse_empty(Far,1) -180
 open_warehouse(Far,1) warehouse_stays_open(Far,2) -1
 open_warehouse(Far,1) cover_warehouses(1) 60
 open_warehouse(Far,1) warehouse_share(Far,Shop) -1
 open_warehouse(Far,2) objective 400
 open_warehouse(Far,2) warehouse_capacity(Far,2) -120
 open_warehouse(Far,2) warehouse_empty(Far,2) -180
 open_warehouse(Far,2) warehouse_stays_open(Far,2) 1
 open_warehouse(Far,2) cover_warehouses(2) 120
 open_warehouse(Near,1) objective 0
 open_warehouse(Near,1) warehouse_capacity(Near,1) -60
 open_warehouse(Near,1) warehouse_empty(Near,1) -180
 open_warehouse(Near,1) warehouse_stays_open(Near,2) -1
 open_warehouse(Near,1) cover_warehouses(1) 60
 open_warehouse(Near,1) warehouse_share(Near,Shop) -1
 open_warehouse(Near,2) objective 100
 open_warehouse(Near,2) warehouse_capacity(Near,2) -100
 open_warehouse(Near,2) warehouse_empty(Near,2) -180
 open_warehouse(Near,2) warehouse_stays_open(Near,2) 1
 open_warehouse(Near,2) cover_warehouses(2) 100
 MARKER 'MARKER' 'INTEND'
* share_warehouse: 1 if the warehouse sends the customer all its demand
 MARKER 'MARKER' 'INTORG'
 share_warehouse(Far,Shop) objective 300
 share_warehouse(Far,Shop) warehouse_capacity(Far,1) 40
 share_warehouse(Far,Shop) warehouse_capacity(Far,2) 80
 share_warehouse(Far,Shop) balance(Far,1) 40
 share_warehouse(Far,Shop) balance(Far,2) 80
 share_warehouse(Far,Shop) one_share(Shop) 1
 share_warehouse(Far,Shop) warehouse_share(Far,Shop) 1
 share_warehouse(Near,Shop) objective 120
 share_warehouse(Near,Shop) warehouse_capacity(Near,1) 40
 share_warehouse(Near,Shop) warehouse_capacity(Near,2) 80
 share_warehouse(Near,Shop) balance(Near,1) 40
 share_warehouse(Near,Shop) balance(Near,2) 80
 share_warehouse(Near,Shop) one_share(Shop) 1
 share_warehouse(Near,Shop) warehouse_share(Near,Shop) 1
 MARKER 'MARKER' 'INTEND'
RHS
 RHS cover_plants(1) 40
 RHS cover_plants(2) 120
 RHS cover_warehouses(1) 40
 RHS cover_warehouses(2) 80
 RHS one_share(Shop) 1
BOUNDS
 UP BND open_plant(Mill,1) 1
 UP BND open_plant(Mill,2) 1
 UP BND open_warehouse(Far,1) 1
 UP BND open_warehouse(Far,2) 1
 UP BND open_warehouse(Near,1) 1
 UP BND open_warehouse(Near,2) 1
 UP BND share_warehouse(Far,Shop) 1
 UP BND share_warehouse(Near,Shop) 1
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
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far,1)
 L warehouse_empty(Far,2)
 L warehouse_empty(Near,1)
 L warehouse_empty(Near,2)
* plant_stays_open: a new plant, once open, stays so
 G plant_stays_open(Mill,2)
* warehouse_stays_open: a new warehouse, once open, stays so
 G warehouse_stays_open(Far,2)
 G warehouse_stays_open(Near,2)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants(1)
 G cover_plants(2)
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses(1)
 G cover_warehouses(2)
* one_share: a single-source customer has one source
 E one_share(Shop)
* warehouse_share: only an open warehouse has a share
 L warehouse_share(Far,Shop)
 L warehouse_share(Near,Shop)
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
* stock: W, held at the end of a period
 stock(Far,1) objective 0
 stock(Far,1) balance(Far,1) 1
 stock(Far,1) balance(Far,2) -1
 stock(Far,1) warehouse_empty(Far,1) 1
 stock(Far,2) objective 0
 stock(Far,2) balance(Far,2) 1
 stock(Far,2) warehouse_empty(Far,2) 1
 stock(Near,1) objective 0
 stock(Near,1) balance(Near,1) 1
 stock(Near,1) balance(Near,2) -1
 stock(Near,1) warehouse_empty(Near,1) 1
 stock(Near,2) objective 0
 stock(Near,2) balance(Near,2) 1
 stock(Near,2) warehouse_empty(Near,2) 1
* open_plant: A, 1 if the plant is open in this period with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill,1) objective 0
 open_plant(Mill,1) plant_capacity(Mill,1) -180
 open_plant(Mill,1) plant_stays_open(Mill,2) -1
 open_plant(Mill,1) cover_plants(1) 60
 open_plant(Mill,1) cover_plants(2) 180
 open_plant(Mill,2) objective 50
 open_plant(Mill,2) plant_capacity(Mill,2) -120
 open_plant(Mill,2) plant_stays_open(Mill,2) 1
 open_plant(Mill,2) cover_plants(2) 180
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse is open in this period with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far,1) objective 0
 open_warehouse(Far,1) warehouse_capacity(Far,1) -60
 open_warehouse(Far,1) warehouse_empty(Far,1) -180
 open_warehouse(Far,1) warehouse_stays_open(Far,2) -1
 open_warehouse(Far,1) cover_warehouses(1) 60
 open_warehouse(Far,1) warehouse_share(Far,Shop) -1
 open_warehouse(Far,2) objective 400
 open_warehouse(Far,2) warehouse_capacity(Far,2) -120
 open_warehouse(Far,2) warehouse_empty(Far,2) -180
 open_warehouse(Far,2) warehouse_stays_open(Far,2) 1
 open_warehouse(Far,2) cover_warehouses(2) 120
 open_warehouse(Near,1) objective 0
 open_warehouse(Near,1) warehouse_capacity(Near,1) -60
 open_warehouse(Near,1) warehouse_empty(Near,1) -180
 open_warehouse(Near,1) warehouse_stays_open(Near,2) -1
 open_warehouse(Near,1) cover_warehouses(1) 60
 open_warehouse(Near,1) warehouse_share(Near,Shop) -1
 open_warehouse(Near,2) objective 100
 open_warehouse(Near,2) warehouse_capacity(Near,2) -100
 open_warehouse(Near,2) warehouse_empty(Near,2) -180
 open_warehouse(Near,2) warehouse_stays_open(Near,2) 1
 open_warehouse(Near,2) cover_warehouses(2) 100
 MARKER 'MARKER' 'INTEND'
* share_warehouse: 1 if the warehouse sends the customer all its demand
 MARKER 'MARKER' 'INTORG'
 share_warehouse(Far,Shop) objective 450
 share_warehouse(Far,Shop) warehouse_capacity(Far,1) 60
 share_warehouse(Far,Shop) warehouse_capacity(Far,2) 120
 share_warehouse(Far,Shop) balance(Far,1) 60
 share_warehouse(Far,Shop) balance(Far,2) 120
 share_warehouse(Far,Shop) one_share(Shop) 1
 share_warehouse(Far,Shop) warehouse_share(Far,Shop) 1
 share_warehouse(Near,Shop) objective 180
 share_warehouse(Near,Shop) warehouse_capacity(Near,1) 60
 share_warehouse(Near,Shop) warehouse_capacity(Near,2) 120
 share_warehouse(Near,Shop) balance(Near,1) 60
 share_warehouse(Near,Shop) balance(Near,2) 120
 share_warehouse(Near,Shop) one_share(Shop) 1
 share_warehouse(Near,Shop) warehouse_share(Near,Shop) 1
 MARKER 'MARKER' 'INTEND'
RHS
 RHS cover_plants(1) 60
 RHS cover_plants(2) 180
 RHS cover_warehouses(1) 60
 RHS cover_warehouses(2) 120
 RHS one_share(Shop) 1
BOUNDS
 UP BND open_plant(Mill,1) 1
 UP BND open_plant(Mill,2) 1
 UP BND open_warehouse(Far,1) 1
 UP BND open_warehouse(Far,2) 1
 UP BND open_warehouse(Near,1) 1
 UP BND open_warehouse(Near,2) 1
 UP BND share_warehouse(Far,Shop) 1
 UP BND share_warehouse(Near,Shop) 1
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
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far,1)
 L warehouse_empty(Far,2)
 L warehouse_empty(Near,1)
 L warehouse_empty(Near,2)
* plant_stays_open: a new plant, once open, stays so
 G plant_stays_open(Mill,2)
* warehouse_stays_open: a new warehouse, once open, stays so
 G warehouse_stays_open(Far,2)
 G warehouse_stays_open(Near,2)
* cover_plants: tight: the open plants have the hours to make the demand so far
 G cover_plants(1)
 G cover_plants(2)
* cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 G cover_warehouses(1)
 G cover_warehouses(2)
* budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 L budget
* one_share: a single-source customer has one source
 E one_share(Shop)
* warehouse_share: only an open warehouse has a share
 L warehouse_share(Far,Shop)
 L warehouse_share(Near,Shop)
* alpha_total: a customer's products of alpha and a share add up to alpha
 E alpha_total(Shop)
* warehouse_alpha: the product of alpha and a share is 0 if the share is
 L warehouse_alpha(Far,Shop)
 L warehouse_alpha(Near,Shop)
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
* stock: W, held at the end of a period
 stock(Far,1) objective 0
 stock(Far,1) balance(Far,1) 1
 stock(Far,1) balance(Far,2) -1
 stock(Far,1) warehouse_empty(Far,1) 1
 stock(Far,2) objective 0
 stock(Far,2) balance(Far,2) 1
 stock(Far,2) warehouse_empty(Far,2) 1
 stock(Near,1) objective 0
 stock(Near,1) balance(Near,1) 1
 stock(Near,1) balance(Near,2) -1
 stock(Near,1) warehouse_empty(Near,1) 1
 stock(Near,2) objective 0
 stock(Near,2) balance(Near,2) 1
 stock(Near,2) warehouse_empty(Near,2) 1
* open_plant: A, 1 if the plant is open in this period with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill,1) objective 0
 open_plant(Mill,1) plant_capacity(Mill,1) -180
 open_plant(Mill,1) plant_stays_open(Mill,2) -1
 open_plant(Mill,1) cover_plants(1) 60
 open_plant(Mill,1) cover_plants(2) 180
 open_plant(Mill,2) objective 0
 open_plant(Mill,2) plant_capacity(Mill,2) -120
 open_plant(Mill,2) plant_stays_open(Mill,2) 1
 open_plant(Mill,2) cover_plants(2) 180
 open_plant(Mill,2) budget 50
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse is open in this period with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far,1) objective 0
 open_warehouse(Far,1) warehouse_capacity(Far,1) -60
 open_warehouse(Far,1) warehouse_empty(Far,1) -180
 open_warehouse(Far,1) warehouse_stays_open(Far,2) -1
 open_warehouse(Far,1) cover_warehouses(1) 60
 open_warehouse(Far,1) warehouse_share(Far,Shop) -1
 open_warehouse(Far,2) objective 0
 open_warehouse(Far,2) warehouse_capacity(Far,2) -120
 open_warehouse(Far,2) warehouse_empty(Far,2) -180
 open_warehouse(Far,2) warehouse_stays_open(Far,2) 1
 open_warehouse(Far,2) cover_warehouses(2) 120
 open_warehouse(Far,2) budget 400
 open_warehouse(Near,1) objective 0
 open_warehouse(Near,1) warehouse_capacity(Near,1) -60
 open_warehouse(Near,1) warehouse_empty(Near,1) -180
 open_warehouse(Near,1) warehouse_stays_open(Near,2) -1
 open_warehouse(Near,1) cover_warehouses(1) 60
 open_warehouse(Near,1) warehouse_share(Near,Shop) -1
 open_warehouse(Near,2) objective 0
 open_warehouse(Near,2) warehouse_capacity(Near,2) -100
 open_warehouse(Near,2) warehouse_empty(Near,2) -180
 open_warehouse(Near,2) warehouse_stays_open(Near,2) 1
 open_warehouse(Near,2) cover_warehouses(2) 100
 open_warehouse(Near,2) budget 100
 MARKER 'MARKER' 'INTEND'
* alpha: the satisfaction level, from 0 to 1
 alpha objective -1
 alpha cover_plants(1) -20
 alpha cover_plants(2) -60
 alpha cover_warehouses(1) -20
 alpha cover_warehouses(2) -40
 alpha budget 400.5
 alpha alpha_total(Shop) -1
* share_warehouse: 1 if the warehouse sends the customer all its demand
 MARKER 'MARKER' 'INTORG'
 share_warehouse(Far,Shop) objective 0
 share_warehouse(Far,Shop) warehouse_capacity(Far,1) 40
 share_warehouse(Far,Shop) warehouse_capacity(Far,2) 80
 share_warehouse(Far,Shop) balance(Far,1) 40
 share_warehouse(Far,Shop) balance(Far,2) 80
 share_warehouse(Far,Shop) budget 300
 share_warehouse(Far,Shop) one_share(Shop) 1
 share_warehouse(Far,Shop) warehouse_share(Far,Shop) 1
 share_warehouse(Far,Shop) warehouse_alpha(Far,Shop) -1
 share_warehouse(Near,Shop) objective 0
 share_warehouse(Near,Shop) warehouse_capacity(Near,1) 40
 share_warehouse(Near,Shop) warehouse_capacity(Near,2) 80
 share_warehouse(Near,Shop) balance(Near,1) 40
 share_warehouse(Near,Shop) balance(Near,2) 80
 share_warehouse(Near,Shop) budget 120
 share_warehouse(Near,Shop) one_share(Shop) 1
 share_warehouse(Near,Shop) warehouse_share(Near,Shop) 1
 share_warehouse(Near,Shop) warehouse_alpha(Near,Shop) -1
 MARKER 'MARKER' 'INTEND'
* alpha_warehouse: alpha times the share of the warehouse
 alpha_warehouse(Far,Shop) objective 0
 alpha_warehouse(Far,Shop) warehouse_capacity(Far,1) 20
 alpha_warehouse(Far,Shop) warehouse_capacity(Far,2) 40
 alpha_warehouse(Far,Shop) balance(Far,1) 20
 alpha_warehouse(Far,Shop) balance(Far,2) 40
 alpha_warehouse(Far,Shop) budget 150
 alpha_warehouse(Far,Shop) alpha_total(Shop) 1
 alpha_warehouse(Far,Shop) warehouse_alpha(Far,Shop) 1
 alpha_warehouse(Near,Shop) objective 0
 alpha_warehouse(Near,Shop) warehouse_capacity(Near,1) 20
 alpha_warehouse(Near,Shop) warehouse_capacity(Near,2) 40
 alpha_warehouse(Near,Shop) balance(Near,1) 20
 alpha_warehouse(Near,Shop) balance(Near,2) 40
 alpha_warehouse(Near,Shop) budget 60
 alpha_warehouse(Near,Shop) alpha_total(Shop) 1
 alpha_warehouse(Near,Shop) warehouse_alpha(Near,Shop) 1
RHS
 RHS cover_plants(1) 40
 RHS cover_plants(2) 120
 RHS cover_warehouses(1) 40
 RHS cover_warehouses(2) 80
 RHS budget 900.5
 RHS one_share(Shop) 1
BOUNDS
 UP BND open_plant(Mill,1) 1
 UP BND open_plant(Mill,2) 1
 UP BND open_warehouse(Far,1) 1
 UP BND open_warehouse(Far,2) 1
 UP BND open_warehouse(Near,1) 1
 UP BND open_warehouse(Near,2) 1
 UP BND alpha 1
 UP BND share_warehouse(Far,Shop) 1
 UP BND share_warehouse(Near,Shop) 1
ENDATA
