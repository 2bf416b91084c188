\ z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
\ Formulation: compact. It is tight, with a share for each facility and single-source customer in
\ place of the flows between them. Those flows are the customer's demand times the share.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,1)
  + 1 make(Mill,Near,2)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,1)
  + 2.5 ship(Far,Shop,2)
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
\ stock: W, held at the end of a period
  + 0 stock(Far,1)
  + 0 stock(Far,2)
  + 0 stock(Near,1)
  + 0 stock(Near,2)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
\ source_warehouse: 1 if the warehouse is the customer's only source
  + 0 source_warehouse(Far,Shop)
  + 0 source_warehouse(Near,Shop)
\ short: demand that is not met
  + 9 short(Shop,1)
  + 9 short(Shop,2)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill,1):
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Near,1)
  - 180 open_plant(Mill)
  <= 0
 plant_capacity(Mill,2):
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,2)
  - 120 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  + 1 ship(Far,Shop,1)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Far,2):
  + 1 ship(Far,Shop,2)
  - 120 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near,1):
  + 1 ship(Near,Shop,1)
  - 60 open_warehouse(Near)
  <= 0
 warehouse_capacity(Near,2):
  + 1 ship(Near,Shop,2)
  - 100 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,1):
  - 1 make(Mill,Far,1)
  + 1 ship(Far,Shop,1)
  + 1 stock(Far,1)
  = 0
 balance(Far,2):
  - 1 make(Mill,Far,2)
  + 1 ship(Far,Shop,2)
  - 1 stock(Far,1)
  + 1 stock(Far,2)
  = 0
 balance(Near,1):
  - 1 make(Mill,Near,1)
  + 1 ship(Near,Shop,1)
  + 1 stock(Near,1)
  = 0
 balance(Near,2):
  - 1 make(Mill,Near,2)
  + 1 ship(Near,Shop,2)
  - 1 stock(Near,1)
  + 1 stock(Near,2)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,1):
  + 1 ship(Far,Shop,1)
  + 1 ship(Near,Shop,1)
  + 1 short(Shop,1)
  >= 40
 demand(Shop,2):
  + 1 ship(Far,Shop,2)
  + 1 ship(Near,Shop,2)
  + 1 short(Shop,2)
  >= 80

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,2)
  - 180 open_warehouse(Near)
  <= 0

\ warehouse_source: a warehouse serves a single-source customer only as its source
 warehouse_source(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 source_warehouse(Far,Shop)
  <= 0
 warehouse_source(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 source_warehouse(Near,Shop)
  <= 0

\ single_source: a single-source customer has one source
 single_source(Shop):
  + 1 source_warehouse(Far,Shop)
  + 1 source_warehouse(Near,Shop)
  <= 1

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 open_warehouse(Near)
  <= 0

\ ship_from_source: a lane to a single-source customer carries goods only from its source
 ship_from_source(Far,Shop,1):
  + 1 ship(Far,Shop,1)
  - 40 source_warehouse(Far,Shop)
  <= 0
 ship_from_source(Far,Shop,2):
  + 1 ship(Far,Shop,2)
  - 80 source_warehouse(Far,Shop)
  <= 0
 ship_from_source(Near,Shop,1):
  + 1 ship(Near,Shop,1)
  - 40 source_warehouse(Near,Shop)
  <= 0
 ship_from_source(Near,Shop,2):
  + 1 ship(Near,Shop,2)
  - 80 source_warehouse(Near,Shop)
  <= 0

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)
 source_warehouse(Far,Shop)
 source_warehouse(Near,Shop)

End
\ z_plus: the best plan for high demand (alpha = 1). Written by fuzzygen.
\ Formulation: compact. It is tight, with a share for each facility and single-source customer in
\ place of the flows between them. Those flows are the customer's demand times the share.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,1)
  + 1 make(Mill,Near,2)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,1)
  + 2.5 ship(Far,Shop,2)
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
\ stock: W, held at the end of a period
  + 0 stock(Far,1)
  + 0 stock(Far,2)
  + 0 stock(Near,1)
  + 0 stock(Near,2)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
\ source_warehouse: 1 if the warehouse is the customer's only source
  + 0 source_warehouse(Far,Shop)
  + 0 source_warehouse(Near,Shop)
\ short: demand that is not met
  + 9 short(Shop,1)
  + 9 short(Shop,2)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill,1):
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Near,1)
  - 180 open_plant(Mill)
  <= 0
 plant_capacity(Mill,2):
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,2)
  - 120 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  + 1 ship(Far,Shop,1)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Far,2):
  + 1 ship(Far,Shop,2)
  - 120 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near,1):
  + 1 ship(Near,Shop,1)
  - 60 open_warehouse(Near)
  <= 0
 warehouse_capacity(Near,2):
  + 1 ship(Near,Shop,2)
  - 100 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,1):
  - 1 make(Mill,Far,1)
  + 1 ship(Far,Shop,1)
  + 1 stock(Far,1)
  = 0
 balance(Far,2):
  - 1 make(Mill,Far,2)
  + 1 ship(Far,Shop,2)
  - 1 stock(Far,1)
  + 1 stock(Far,2)
  = 0
 balance(Near,1):
  - 1 make(Mill,Near,1)
  + 1 ship(Near,Shop,1)
  + 1 stock(Near,1)
  = 0
 balance(Near,2):
  - 1 make(Mill,Near,2)
  + 1 ship(Near,Shop,2)
  - 1 stock(Near,1)
  + 1 stock(Near,2)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,1):
  + 1 ship(Far,Shop,1)
  + 1 ship(Near,Shop,1)
  + 1 short(Shop,1)
  >= 60
 demand(Shop,2):
  + 1 ship(Far,Shop,2)
  + 1 ship(Near,Shop,2)
  + 1 short(Shop,2)
  >= 120

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,2)
  - 180 open_warehouse(Near)
  <= 0

\ warehouse_source: a warehouse serves a single-source customer only as its source
 warehouse_source(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 source_warehouse(Far,Shop)
  <= 0
 warehouse_source(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 source_warehouse(Near,Shop)
  <= 0

\ single_source: a single-source customer has one source
 single_source(Shop):
  + 1 source_warehouse(Far,Shop)
  + 1 source_warehouse(Near,Shop)
  <= 1

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 open_warehouse(Near)
  <= 0

\ ship_from_source: a lane to a single-source customer carries goods only from its source
 ship_from_source(Far,Shop,1):
  + 1 ship(Far,Shop,1)
  - 60 source_warehouse(Far,Shop)
  <= 0
 ship_from_source(Far,Shop,2):
  + 1 ship(Far,Shop,2)
  - 120 source_warehouse(Far,Shop)
  <= 0
 ship_from_source(Near,Shop,1):
  + 1 ship(Near,Shop,1)
  - 60 source_warehouse(Near,Shop)
  <= 0
 ship_from_source(Near,Shop,2):
  + 1 ship(Near,Shop,2)
  - 120 source_warehouse(Near,Shop)
  <= 0

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)
 source_warehouse(Far,Shop)
 source_warehouse(Near,Shop)

End
\ alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met.
\ Written by fuzzygen.
\ Z- = 500
\ Z+ = 900.5
\ Formulation: compact. It is tight, with a share for each facility and single-source customer in
\ place of the flows between them. Those flows are the customer's demand times the share.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Maximize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 0 make(Mill,Far,1)
  + 0 make(Mill,Far,2)
  + 0 make(Mill,Near,1)
  + 0 make(Mill,Near,2)
\ ship: Y, sent from a warehouse to a customer
  + 0 ship(Far,Shop,1)
  + 0 ship(Far,Shop,2)
  + 0 ship(Near,Shop,1)
  + 0 ship(Near,Shop,2)
\ stock: W, held at the end of a period
  + 0 stock(Far,1)
  + 0 stock(Far,2)
  + 0 stock(Near,1)
  + 0 stock(Near,2)
\ open_plant: A, 1 if the plant opens with this technology
  + 0 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 0 open_warehouse(Far)
  + 0 open_warehouse(Near)
\ source_warehouse: 1 if the warehouse is the customer's only source
  + 0 source_warehouse(Far,Shop)
  + 0 source_warehouse(Near,Shop)
\ short: demand that is not met
  + 0 short(Shop,1)
  + 0 short(Shop,2)
\ alpha: the satisfaction level, from 0 to 1
  + 1 alpha

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill,1):
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Near,1)
  - 180 open_plant(Mill)
  <= 0
 plant_capacity(Mill,2):
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,2)
  - 120 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  + 1 ship(Far,Shop,1)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Far,2):
  + 1 ship(Far,Shop,2)
  - 120 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near,1):
  + 1 ship(Near,Shop,1)
  - 60 open_warehouse(Near)
  <= 0
 warehouse_capacity(Near,2):
  + 1 ship(Near,Shop,2)
  - 100 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,1):
  - 1 make(Mill,Far,1)
  + 1 ship(Far,Shop,1)
  + 1 stock(Far,1)
  = 0
 balance(Far,2):
  - 1 make(Mill,Far,2)
  + 1 ship(Far,Shop,2)
  - 1 stock(Far,1)
  + 1 stock(Far,2)
  = 0
 balance(Near,1):
  - 1 make(Mill,Near,1)
  + 1 ship(Near,Shop,1)
  + 1 stock(Near,1)
  = 0
 balance(Near,2):
  - 1 make(Mill,Near,2)
  + 1 ship(Near,Shop,2)
  - 1 stock(Near,1)
  + 1 stock(Near,2)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,1):
  + 1 ship(Far,Shop,1)
  + 1 ship(Near,Shop,1)
  + 1 short(Shop,1)
  - 20 alpha
  >= 40
 demand(Shop,2):
  + 1 ship(Far,Shop,2)
  + 1 ship(Near,Shop,2)
  + 1 short(Shop,2)
  - 40 alpha
  >= 80

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,2)
  - 180 open_warehouse(Near)
  <= 0

\ warehouse_source: a warehouse serves a single-source customer only as its source
 warehouse_source(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 source_warehouse(Far,Shop)
  <= 0
 warehouse_source(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 source_warehouse(Near,Shop)
  <= 0

\ single_source: a single-source customer has one source
 single_source(Shop):
  + 1 source_warehouse(Far,Shop)
  + 1 source_warehouse(Near,Shop)
  <= 1

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 open_warehouse(Near)
  <= 0

\ budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 budget:
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,1)
  + 1 make(Mill,Near,2)
  + 2.5 ship(Far,Shop,1)
  + 2.5 ship(Far,Shop,2)
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  + 50 open_plant(Mill)
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
  + 9 short(Shop,1)
  + 9 short(Shop,2)
  + 400.5 alpha
  <= 900.5

\ ship_from_source: a lane to a single-source customer carries goods only from its source
 ship_from_source(Far,Shop,1):
  + 1 ship(Far,Shop,1)
  - 60 source_warehouse(Far,Shop)
  <= 0
 ship_from_source(Far,Shop,2):
  + 1 ship(Far,Shop,2)
  - 120 source_warehouse(Far,Shop)
  <= 0
 ship_from_source(Near,Shop,1):
  + 1 ship(Near,Shop,1)
  - 60 source_warehouse(Near,Shop)
  <= 0
 ship_from_source(Near,Shop,2):
  + 1 ship(Near,Shop,2)
  - 120 source_warehouse(Near,Shop)
  <= 0

Bounds
 0 <= alpha <= 1

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)
 source_warehouse(Far,Shop)
 source_warehouse(Near,Shop)

End
