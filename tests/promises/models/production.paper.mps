* z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
* Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
NAME z_minus FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
 L plant_capacity(Press)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far,dry)
 L warehouse_capacity(Near,dry)
 L warehouse_capacity(Near,tank)
* warehouse_technology: (5) a warehouse opens with one technology at most
 L warehouse_technology(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,oil)
 E balance(Far,rice)
 E balance(Near,oil)
 E balance(Near,rice)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,oil)
 G demand(Shop,rice)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* plant_product_capacity: the most units of a product at an open plant
 L plant_product_capacity(Press,oil)
* plant_product_minimum: the least units of a product at an open plant
 G plant_product_minimum(Press,oil)
* warehouse_handles: a product is kept only by a technology that handles it
 L warehouse_handles(Near,oil)
* most_delivered: nothing is dumped: a customer takes its high demand at most
 L most_delivered(Shop,oil)
 L most_delivered(Shop,rice)
* most_left: nothing is dumped: a warehouse ends with its initial stock at most
 L most_left(Far,oil)
 L most_left(Far,rice)
 L most_left(Near,oil)
 L most_left(Near,rice)
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,oil) objective 1
 make(Mill,Far,oil) plant_capacity(Mill) 1
 make(Mill,Far,oil) balance(Far,oil) -1
 make(Mill,Far,rice) objective 1
 make(Mill,Far,rice) plant_capacity(Mill) 1
 make(Mill,Far,rice) balance(Far,rice) -1
 make(Mill,Near,oil) objective 1
 make(Mill,Near,oil) plant_capacity(Mill) 1
 make(Mill,Near,oil) balance(Near,oil) -1
 make(Mill,Near,rice) objective 1
 make(Mill,Near,rice) plant_capacity(Mill) 1
 make(Mill,Near,rice) balance(Near,rice) -1
 make(Press,Far,oil) objective 1.5
 make(Press,Far,oil) plant_capacity(Press) 2
 make(Press,Far,oil) balance(Far,oil) -1
 make(Press,Far,oil) plant_product_capacity(Press,oil) 1
 make(Press,Far,oil) plant_product_minimum(Press,oil) 1
 make(Press,Near,oil) objective 1.5
 make(Press,Near,oil) plant_capacity(Press) 2
 make(Press,Near,oil) balance(Near,oil) -1
 make(Press,Near,oil) plant_product_capacity(Press,oil) 1
 make(Press,Near,oil) plant_product_minimum(Press,oil) 1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,oil,dry) objective 2.5
 ship(Far,Shop,oil,dry) warehouse_capacity(Far,dry) 1
 ship(Far,Shop,oil,dry) balance(Far,oil) 1
 ship(Far,Shop,oil,dry) demand(Shop,oil) 1
 ship(Far,Shop,oil,dry) most_delivered(Shop,oil) 1
 ship(Far,Shop,rice,dry) objective 2.5
 ship(Far,Shop,rice,dry) warehouse_capacity(Far,dry) 1
 ship(Far,Shop,rice,dry) balance(Far,rice) 1
 ship(Far,Shop,rice,dry) demand(Shop,rice) 1
 ship(Far,Shop,rice,dry) most_delivered(Shop,rice) 1
 ship(Near,Shop,rice,dry) objective 1
 ship(Near,Shop,rice,dry) warehouse_capacity(Near,dry) 1
 ship(Near,Shop,rice,dry) balance(Near,rice) 1
 ship(Near,Shop,rice,dry) demand(Shop,rice) 1
 ship(Near,Shop,rice,dry) most_delivered(Shop,rice) 1
 ship(Near,Shop,oil,tank) objective 1
 ship(Near,Shop,oil,tank) warehouse_capacity(Near,tank) 1
 ship(Near,Shop,oil,tank) balance(Near,oil) 1
 ship(Near,Shop,oil,tank) demand(Shop,oil) 1
 ship(Near,Shop,oil,tank) most_delivered(Shop,oil) 1
 ship(Near,Shop,rice,tank) objective 1
 ship(Near,Shop,rice,tank) warehouse_capacity(Near,tank) 1
 ship(Near,Shop,rice,tank) balance(Near,rice) 1
 ship(Near,Shop,rice,tank) demand(Shop,rice) 1
 ship(Near,Shop,rice,tank) most_delivered(Shop,rice) 1
* stock: W, held at the end of a period
 stock(Far,oil) objective 0
 stock(Far,oil) balance(Far,oil) 1
 stock(Far,oil) warehouse_empty(Far) 1
 stock(Far,oil) most_left(Far,oil) 1
 stock(Far,rice) objective 0
 stock(Far,rice) balance(Far,rice) 1
 stock(Far,rice) warehouse_empty(Far) 1
 stock(Far,rice) most_left(Far,rice) 1
 stock(Near,oil) objective 0
 stock(Near,oil) balance(Near,oil) 1
 stock(Near,oil) warehouse_empty(Near) 1
 stock(Near,oil) warehouse_handles(Near,oil) 1
 stock(Near,oil) most_left(Near,oil) 1
 stock(Near,rice) objective 0
 stock(Near,rice) balance(Near,rice) 1
 stock(Near,rice) warehouse_empty(Near) 1
 stock(Near,rice) most_left(Near,rice) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill) -66
 open_plant(Press) objective 20
 open_plant(Press) plant_capacity(Press) -12
 open_plant(Press) plant_product_capacity(Press,oil) -6
 open_plant(Press) plant_product_minimum(Press,oil) -1
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far,dry) objective 400
 open_warehouse(Far,dry) warehouse_capacity(Far,dry) -66
 open_warehouse(Far,dry) warehouse_empty(Far) -66
 open_warehouse(Near,dry) objective 60
 open_warehouse(Near,dry) warehouse_capacity(Near,dry) -60
 open_warehouse(Near,dry) warehouse_technology(Near) 1
 open_warehouse(Near,dry) warehouse_empty(Near) -66
 open_warehouse(Near,tank) objective 90
 open_warehouse(Near,tank) warehouse_capacity(Near,tank) -66
 open_warehouse(Near,tank) warehouse_technology(Near) 1
 open_warehouse(Near,tank) warehouse_empty(Near) -66
 open_warehouse(Near,tank) warehouse_handles(Near,oil) -6
 MARKER 'MARKER' 'INTEND'
RHS
 RHS warehouse_technology(Near) 1
 RHS demand(Shop,oil) 5
 RHS demand(Shop,rice) 40
 RHS most_delivered(Shop,oil) 6
 RHS most_delivered(Shop,rice) 60
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_plant(Press) 1
 UP BND open_warehouse(Far,dry) 1
 UP BND open_warehouse(Near,dry) 1
 UP BND open_warehouse(Near,tank) 1
ENDATA
* z_plus: the best plan for high demand (alpha = 1). Written by fuzzygen.
* Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
NAME z_plus FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
 L plant_capacity(Press)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far,dry)
 L warehouse_capacity(Near,dry)
 L warehouse_capacity(Near,tank)
* warehouse_technology: (5) a warehouse opens with one technology at most
 L warehouse_technology(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,oil)
 E balance(Far,rice)
 E balance(Near,oil)
 E balance(Near,rice)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,oil)
 G demand(Shop,rice)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* plant_product_capacity: the most units of a product at an open plant
 L plant_product_capacity(Press,oil)
* plant_product_minimum: the least units of a product at an open plant
 G plant_product_minimum(Press,oil)
* warehouse_handles: a product is kept only by a technology that handles it
 L warehouse_handles(Near,oil)
* most_delivered: nothing is dumped: a customer takes its high demand at most
 L most_delivered(Shop,oil)
 L most_delivered(Shop,rice)
* most_left: nothing is dumped: a warehouse ends with its initial stock at most
 L most_left(Far,oil)
 L most_left(Far,rice)
 L most_left(Near,oil)
 L most_left(Near,rice)
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,oil) objective 1
 make(Mill,Far,oil) plant_capacity(Mill) 1
 make(Mill,Far,oil) balance(Far,oil) -1
 make(Mill,Far,rice) objective 1
 make(Mill,Far,rice) plant_capacity(Mill) 1
 make(Mill,Far,rice) balance(Far,rice) -1
 make(Mill,Near,oil) objective 1
 make(Mill,Near,oil) plant_capacity(Mill) 1
 make(Mill,Near,oil) balance(Near,oil) -1
 make(Mill,Near,rice) objective 1
 make(Mill,Near,rice) plant_capacity(Mill) 1
 make(Mill,Near,rice) balance(Near,rice) -1
 make(Press,Far,oil) objective 1.5
 make(Press,Far,oil) plant_capacity(Press) 2
 make(Press,Far,oil) balance(Far,oil) -1
 make(Press,Far,oil) plant_product_capacity(Press,oil) 1
 make(Press,Far,oil) plant_product_minimum(Press,oil) 1
 make(Press,Near,oil) objective 1.5
 make(Press,Near,oil) plant_capacity(Press) 2
 make(Press,Near,oil) balance(Near,oil) -1
 make(Press,Near,oil) plant_product_capacity(Press,oil) 1
 make(Press,Near,oil) plant_product_minimum(Press,oil) 1
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,oil,dry) objective 2.5
 ship(Far,Shop,oil,dry) warehouse_capacity(Far,dry) 1
 ship(Far,Shop,oil,dry) balance(Far,oil) 1
 ship(Far,Shop,oil,dry) demand(Shop,oil) 1
 ship(Far,Shop,oil,dry) most_delivered(Shop,oil) 1
 ship(Far,Shop,rice,dry) objective 2.5
 ship(Far,Shop,rice,dry) warehouse_capacity(Far,dry) 1
 ship(Far,Shop,rice,dry) balance(Far,rice) 1
 ship(Far,Shop,rice,dry) demand(Shop,rice) 1
 ship(Far,Shop,rice,dry) most_delivered(Shop,rice) 1
 ship(Near,Shop,rice,dry) objective 1
 ship(Near,Shop,rice,dry) warehouse_capacity(Near,dry) 1
 ship(Near,Shop,rice,dry) balance(Near,rice) 1
 ship(Near,Shop,rice,dry) demand(Shop,rice) 1
 ship(Near,Shop,rice,dry) most_delivered(Shop,rice) 1
 ship(Near,Shop,oil,tank) objective 1
 ship(Near,Shop,oil,tank) warehouse_capacity(Near,tank) 1
 ship(Near,Shop,oil,tank) balance(Near,oil) 1
 ship(Near,Shop,oil,tank) demand(Shop,oil) 1
 ship(Near,Shop,oil,tank) most_delivered(Shop,oil) 1
 ship(Near,Shop,rice,tank) objective 1
 ship(Near,Shop,rice,tank) warehouse_capacity(Near,tank) 1
 ship(Near,Shop,rice,tank) balance(Near,rice) 1
 ship(Near,Shop,rice,tank) demand(Shop,rice) 1
 ship(Near,Shop,rice,tank) most_delivered(Shop,rice) 1
* stock: W, held at the end of a period
 stock(Far,oil) objective 0
 stock(Far,oil) balance(Far,oil) 1
 stock(Far,oil) warehouse_empty(Far) 1
 stock(Far,oil) most_left(Far,oil) 1
 stock(Far,rice) objective 0
 stock(Far,rice) balance(Far,rice) 1
 stock(Far,rice) warehouse_empty(Far) 1
 stock(Far,rice) most_left(Far,rice) 1
 stock(Near,oil) objective 0
 stock(Near,oil) balance(Near,oil) 1
 stock(Near,oil) warehouse_empty(Near) 1
 stock(Near,oil) warehouse_handles(Near,oil) 1
 stock(Near,oil) most_left(Near,oil) 1
 stock(Near,rice) objective 0
 stock(Near,rice) balance(Near,rice) 1
 stock(Near,rice) warehouse_empty(Near) 1
 stock(Near,rice) most_left(Near,rice) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 50
 open_plant(Mill) plant_capacity(Mill) -66
 open_plant(Press) objective 20
 open_plant(Press) plant_capacity(Press) -12
 open_plant(Press) plant_product_capacity(Press,oil) -6
 open_plant(Press) plant_product_minimum(Press,oil) -1
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far,dry) objective 400
 open_warehouse(Far,dry) warehouse_capacity(Far,dry) -66
 open_warehouse(Far,dry) warehouse_empty(Far) -66
 open_warehouse(Near,dry) objective 60
 open_warehouse(Near,dry) warehouse_capacity(Near,dry) -60
 open_warehouse(Near,dry) warehouse_technology(Near) 1
 open_warehouse(Near,dry) warehouse_empty(Near) -66
 open_warehouse(Near,tank) objective 90
 open_warehouse(Near,tank) warehouse_capacity(Near,tank) -66
 open_warehouse(Near,tank) warehouse_technology(Near) 1
 open_warehouse(Near,tank) warehouse_empty(Near) -66
 open_warehouse(Near,tank) warehouse_handles(Near,oil) -6
 MARKER 'MARKER' 'INTEND'
RHS
 RHS warehouse_technology(Near) 1
 RHS demand(Shop,oil) 6
 RHS demand(Shop,rice) 60
 RHS most_delivered(Shop,oil) 6
 RHS most_delivered(Shop,rice) 60
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_plant(Press) 1
 UP BND open_warehouse(Far,dry) 1
 UP BND open_warehouse(Near,dry) 1
 UP BND open_warehouse(Near,tank) 1
ENDATA
* alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met.
* Written by fuzzygen.
* Z- = 500
* Z+ = 900.5
* Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.
* Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
* 18(2), 2013. names.csv gives the label behind each part of a name.
* Not every MPS reader can maximise, so this file minimises the negated objective.
NAME alpha FREE
ROWS
 N objective
* plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 L plant_capacity(Mill)
 L plant_capacity(Press)
* warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 L warehouse_capacity(Far,dry)
 L warehouse_capacity(Near,dry)
 L warehouse_capacity(Near,tank)
* warehouse_technology: (5) a warehouse opens with one technology at most
 L warehouse_technology(Near)
* balance: (8) stock is the stock before, plus what arrives, less what leaves
 E balance(Far,oil)
 E balance(Far,rice)
 E balance(Near,oil)
 E balance(Near,rice)
* demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 G demand(Shop,oil)
 G demand(Shop,rice)
* warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 L warehouse_empty(Far)
 L warehouse_empty(Near)
* plant_product_capacity: the most units of a product at an open plant
 L plant_product_capacity(Press,oil)
* plant_product_minimum: the least units of a product at an open plant
 G plant_product_minimum(Press,oil)
* warehouse_handles: a product is kept only by a technology that handles it
 L warehouse_handles(Near,oil)
* most_delivered: nothing is dumped: a customer takes its high demand at most
 L most_delivered(Shop,oil)
 L most_delivered(Shop,rice)
* most_left: nothing is dumped: a warehouse ends with its initial stock at most
 L most_left(Far,oil)
 L most_left(Far,rice)
 L most_left(Near,oil)
 L most_left(Near,rice)
* budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 L budget
COLUMNS
* make: X, made at a plant and sent to a warehouse
 make(Mill,Far,oil) objective 0
 make(Mill,Far,oil) plant_capacity(Mill) 1
 make(Mill,Far,oil) balance(Far,oil) -1
 make(Mill,Far,oil) budget 1
 make(Mill,Far,rice) objective 0
 make(Mill,Far,rice) plant_capacity(Mill) 1
 make(Mill,Far,rice) balance(Far,rice) -1
 make(Mill,Far,rice) budget 1
 make(Mill,Near,oil) objective 0
 make(Mill,Near,oil) plant_capacity(Mill) 1
 make(Mill,Near,oil) balance(Near,oil) -1
 make(Mill,Near,oil) budget 1
 make(Mill,Near,rice) objective 0
 make(Mill,Near,rice) plant_capacity(Mill) 1
 make(Mill,Near,rice) balance(Near,rice) -1
 make(Mill,Near,rice) budget 1
 make(Press,Far,oil) objective 0
 make(Press,Far,oil) plant_capacity(Press) 2
 make(Press,Far,oil) balance(Far,oil) -1
 make(Press,Far,oil) plant_product_capacity(Press,oil) 1
 make(Press,Far,oil) plant_product_minimum(Press,oil) 1
 make(Press,Far,oil) budget 1.5
 make(Press,Near,oil) objective 0
 make(Press,Near,oil) plant_capacity(Press) 2
 make(Press,Near,oil) balance(Near,oil) -1
 make(Press,Near,oil) plant_product_capacity(Press,oil) 1
 make(Press,Near,oil) plant_product_minimum(Press,oil) 1
 make(Press,Near,oil) budget 1.5
* ship: Y, sent from a warehouse to a customer
 ship(Far,Shop,oil,dry) objective 0
 ship(Far,Shop,oil,dry) warehouse_capacity(Far,dry) 1
 ship(Far,Shop,oil,dry) balance(Far,oil) 1
 ship(Far,Shop,oil,dry) demand(Shop,oil) 1
 ship(Far,Shop,oil,dry) most_delivered(Shop,oil) 1
 ship(Far,Shop,oil,dry) budget 2.5
 ship(Far,Shop,rice,dry) objective 0
 ship(Far,Shop,rice,dry) warehouse_capacity(Far,dry) 1
 ship(Far,Shop,rice,dry) balance(Far,rice) 1
 ship(Far,Shop,rice,dry) demand(Shop,rice) 1
 ship(Far,Shop,rice,dry) most_delivered(Shop,rice) 1
 ship(Far,Shop,rice,dry) budget 2.5
 ship(Near,Shop,rice,dry) objective 0
 ship(Near,Shop,rice,dry) warehouse_capacity(Near,dry) 1
 ship(Near,Shop,rice,dry) balance(Near,rice) 1
 ship(Near,Shop,rice,dry) demand(Shop,rice) 1
 ship(Near,Shop,rice,dry) most_delivered(Shop,rice) 1
 ship(Near,Shop,rice,dry) budget 1
 ship(Near,Shop,oil,tank) objective 0
 ship(Near,Shop,oil,tank) warehouse_capacity(Near,tank) 1
 ship(Near,Shop,oil,tank) balance(Near,oil) 1
 ship(Near,Shop,oil,tank) demand(Shop,oil) 1
 ship(Near,Shop,oil,tank) most_delivered(Shop,oil) 1
 ship(Near,Shop,oil,tank) budget 1
 ship(Near,Shop,rice,tank) objective 0
 ship(Near,Shop,rice,tank) warehouse_capacity(Near,tank) 1
 ship(Near,Shop,rice,tank) balance(Near,rice) 1
 ship(Near,Shop,rice,tank) demand(Shop,rice) 1
 ship(Near,Shop,rice,tank) most_delivered(Shop,rice) 1
 ship(Near,Shop,rice,tank) budget 1
* stock: W, held at the end of a period
 stock(Far,oil) objective 0
 stock(Far,oil) balance(Far,oil) 1
 stock(Far,oil) warehouse_empty(Far) 1
 stock(Far,oil) most_left(Far,oil) 1
 stock(Far,rice) objective 0
 stock(Far,rice) balance(Far,rice) 1
 stock(Far,rice) warehouse_empty(Far) 1
 stock(Far,rice) most_left(Far,rice) 1
 stock(Near,oil) objective 0
 stock(Near,oil) balance(Near,oil) 1
 stock(Near,oil) warehouse_empty(Near) 1
 stock(Near,oil) warehouse_handles(Near,oil) 1
 stock(Near,oil) most_left(Near,oil) 1
 stock(Near,rice) objective 0
 stock(Near,rice) balance(Near,rice) 1
 stock(Near,rice) warehouse_empty(Near) 1
 stock(Near,rice) most_left(Near,rice) 1
* open_plant: A, 1 if the plant opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_plant(Mill) objective 0
 open_plant(Mill) plant_capacity(Mill) -66
 open_plant(Mill) budget 50
 open_plant(Press) objective 0
 open_plant(Press) plant_capacity(Press) -12
 open_plant(Press) plant_product_capacity(Press,oil) -6
 open_plant(Press) plant_product_minimum(Press,oil) -1
 open_plant(Press) budget 20
 MARKER 'MARKER' 'INTEND'
* open_warehouse: B, 1 if the warehouse opens with this technology
 MARKER 'MARKER' 'INTORG'
 open_warehouse(Far,dry) objective 0
 open_warehouse(Far,dry) warehouse_capacity(Far,dry) -66
 open_warehouse(Far,dry) warehouse_empty(Far) -66
 open_warehouse(Far,dry) budget 400
 open_warehouse(Near,dry) objective 0
 open_warehouse(Near,dry) warehouse_capacity(Near,dry) -60
 open_warehouse(Near,dry) warehouse_technology(Near) 1
 open_warehouse(Near,dry) warehouse_empty(Near) -66
 open_warehouse(Near,dry) budget 60
 open_warehouse(Near,tank) objective 0
 open_warehouse(Near,tank) warehouse_capacity(Near,tank) -66
 open_warehouse(Near,tank) warehouse_technology(Near) 1
 open_warehouse(Near,tank) warehouse_empty(Near) -66
 open_warehouse(Near,tank) warehouse_handles(Near,oil) -6
 open_warehouse(Near,tank) budget 90
 MARKER 'MARKER' 'INTEND'
* alpha: the satisfaction level, from 0 to 1
 alpha objective -1
 alpha demand(Shop,oil) -1
 alpha demand(Shop,rice) -20
 alpha budget 400.5
RHS
 RHS warehouse_technology(Near) 1
 RHS demand(Shop,oil) 5
 RHS demand(Shop,rice) 40
 RHS most_delivered(Shop,oil) 6
 RHS most_delivered(Shop,rice) 60
 RHS budget 900.5
BOUNDS
 UP BND open_plant(Mill) 1
 UP BND open_plant(Press) 1
 UP BND open_warehouse(Far,dry) 1
 UP BND open_warehouse(Near,dry) 1
 UP BND open_warehouse(Near,tank) 1
 UP BND alpha 1
ENDATA
