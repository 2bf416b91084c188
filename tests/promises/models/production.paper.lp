\ z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
\ Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 1 make(Mill,Far,oil)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,oil)
  + 1 make(Mill,Near,rice)
  + 1.5 make(Press,Far,oil)
  + 1.5 make(Press,Near,oil)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,oil,dry)
  + 2.5 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,oil,tank)
  + 1 ship(Near,Shop,rice,tank)
\ stock: W, held at the end of a period
  + 0 stock(Far,oil)
  + 0 stock(Far,rice)
  + 0 stock(Near,oil)
  + 0 stock(Near,rice)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
  + 20 open_plant(Press)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far,dry)
  + 60 open_warehouse(Near,dry)
  + 90 open_warehouse(Near,tank)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 1 make(Mill,Far,oil)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,oil)
  + 1 make(Mill,Near,rice)
  - 66 open_plant(Mill)
  <= 0
 plant_capacity(Press):
  + 2 make(Press,Far,oil)
  + 2 make(Press,Near,oil)
  - 12 open_plant(Press)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,dry):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Far,Shop,rice,dry)
  - 66 open_warehouse(Far,dry)
  <= 0
 warehouse_capacity(Near,dry):
  + 1 ship(Near,Shop,rice,dry)
  - 60 open_warehouse(Near,dry)
  <= 0
 warehouse_capacity(Near,tank):
  + 1 ship(Near,Shop,oil,tank)
  + 1 ship(Near,Shop,rice,tank)
  - 66 open_warehouse(Near,tank)
  <= 0

\ warehouse_technology: (5) a warehouse opens with one technology at most
 warehouse_technology(Near):
  + 1 open_warehouse(Near,dry)
  + 1 open_warehouse(Near,tank)
  <= 1

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,oil):
  + 1 stock(Far,oil)
  - 1 make(Mill,Far,oil)
  - 1 make(Press,Far,oil)
  + 1 ship(Far,Shop,oil,dry)
  = 0
 balance(Far,rice):
  + 1 stock(Far,rice)
  - 1 make(Mill,Far,rice)
  + 1 ship(Far,Shop,rice,dry)
  = 0
 balance(Near,oil):
  + 1 stock(Near,oil)
  - 1 make(Mill,Near,oil)
  - 1 make(Press,Near,oil)
  + 1 ship(Near,Shop,oil,tank)
  = 0
 balance(Near,rice):
  + 1 stock(Near,rice)
  - 1 make(Mill,Near,rice)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,oil):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Near,Shop,oil,tank)
  >= 5
 demand(Shop,rice):
  + 1 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  >= 40

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,oil)
  + 1 stock(Far,rice)
  - 66 open_warehouse(Far,dry)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,oil)
  + 1 stock(Near,rice)
  - 66 open_warehouse(Near,dry)
  - 66 open_warehouse(Near,tank)
  <= 0

\ plant_product_capacity: the most units of a product at an open plant
 plant_product_capacity(Press,oil):
  + 1 make(Press,Far,oil)
  + 1 make(Press,Near,oil)
  - 6 open_plant(Press)
  <= 0

\ plant_product_minimum: the least units of a product at an open plant
 plant_product_minimum(Press,oil):
  + 1 make(Press,Far,oil)
  + 1 make(Press,Near,oil)
  - 1 open_plant(Press)
  >= 0

\ warehouse_handles: a product is kept only by a technology that handles it
 warehouse_handles(Near,oil):
  + 1 stock(Near,oil)
  - 6 open_warehouse(Near,tank)
  <= 0

\ most_delivered: nothing is dumped: a customer takes its high demand at most
 most_delivered(Shop,oil):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Near,Shop,oil,tank)
  <= 6
 most_delivered(Shop,rice):
  + 1 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  <= 60

\ most_left: nothing is dumped: a warehouse ends with its initial stock at most
 most_left(Far,oil):
  + 1 stock(Far,oil)
  <= 0
 most_left(Far,rice):
  + 1 stock(Far,rice)
  <= 0
 most_left(Near,oil):
  + 1 stock(Near,oil)
  <= 0
 most_left(Near,rice):
  + 1 stock(Near,rice)
  <= 0

Binary
 open_plant(Mill)
 open_plant(Press)
 open_warehouse(Far,dry)
 open_warehouse(Near,dry)
 open_warehouse(Near,tank)

End
\ z_plus: the best plan for high demand (alpha = 1). Written by fuzzygen.
\ Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 1 make(Mill,Far,oil)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,oil)
  + 1 make(Mill,Near,rice)
  + 1.5 make(Press,Far,oil)
  + 1.5 make(Press,Near,oil)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,oil,dry)
  + 2.5 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,oil,tank)
  + 1 ship(Near,Shop,rice,tank)
\ stock: W, held at the end of a period
  + 0 stock(Far,oil)
  + 0 stock(Far,rice)
  + 0 stock(Near,oil)
  + 0 stock(Near,rice)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
  + 20 open_plant(Press)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far,dry)
  + 60 open_warehouse(Near,dry)
  + 90 open_warehouse(Near,tank)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 1 make(Mill,Far,oil)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,oil)
  + 1 make(Mill,Near,rice)
  - 66 open_plant(Mill)
  <= 0
 plant_capacity(Press):
  + 2 make(Press,Far,oil)
  + 2 make(Press,Near,oil)
  - 12 open_plant(Press)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,dry):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Far,Shop,rice,dry)
  - 66 open_warehouse(Far,dry)
  <= 0
 warehouse_capacity(Near,dry):
  + 1 ship(Near,Shop,rice,dry)
  - 60 open_warehouse(Near,dry)
  <= 0
 warehouse_capacity(Near,tank):
  + 1 ship(Near,Shop,oil,tank)
  + 1 ship(Near,Shop,rice,tank)
  - 66 open_warehouse(Near,tank)
  <= 0

\ warehouse_technology: (5) a warehouse opens with one technology at most
 warehouse_technology(Near):
  + 1 open_warehouse(Near,dry)
  + 1 open_warehouse(Near,tank)
  <= 1

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,oil):
  + 1 stock(Far,oil)
  - 1 make(Mill,Far,oil)
  - 1 make(Press,Far,oil)
  + 1 ship(Far,Shop,oil,dry)
  = 0
 balance(Far,rice):
  + 1 stock(Far,rice)
  - 1 make(Mill,Far,rice)
  + 1 ship(Far,Shop,rice,dry)
  = 0
 balance(Near,oil):
  + 1 stock(Near,oil)
  - 1 make(Mill,Near,oil)
  - 1 make(Press,Near,oil)
  + 1 ship(Near,Shop,oil,tank)
  = 0
 balance(Near,rice):
  + 1 stock(Near,rice)
  - 1 make(Mill,Near,rice)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,oil):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Near,Shop,oil,tank)
  >= 6
 demand(Shop,rice):
  + 1 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  >= 60

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,oil)
  + 1 stock(Far,rice)
  - 66 open_warehouse(Far,dry)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,oil)
  + 1 stock(Near,rice)
  - 66 open_warehouse(Near,dry)
  - 66 open_warehouse(Near,tank)
  <= 0

\ plant_product_capacity: the most units of a product at an open plant
 plant_product_capacity(Press,oil):
  + 1 make(Press,Far,oil)
  + 1 make(Press,Near,oil)
  - 6 open_plant(Press)
  <= 0

\ plant_product_minimum: the least units of a product at an open plant
 plant_product_minimum(Press,oil):
  + 1 make(Press,Far,oil)
  + 1 make(Press,Near,oil)
  - 1 open_plant(Press)
  >= 0

\ warehouse_handles: a product is kept only by a technology that handles it
 warehouse_handles(Near,oil):
  + 1 stock(Near,oil)
  - 6 open_warehouse(Near,tank)
  <= 0

\ most_delivered: nothing is dumped: a customer takes its high demand at most
 most_delivered(Shop,oil):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Near,Shop,oil,tank)
  <= 6
 most_delivered(Shop,rice):
  + 1 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  <= 60

\ most_left: nothing is dumped: a warehouse ends with its initial stock at most
 most_left(Far,oil):
  + 1 stock(Far,oil)
  <= 0
 most_left(Far,rice):
  + 1 stock(Far,rice)
  <= 0
 most_left(Near,oil):
  + 1 stock(Near,oil)
  <= 0
 most_left(Near,rice):
  + 1 stock(Near,rice)
  <= 0

Binary
 open_plant(Mill)
 open_plant(Press)
 open_warehouse(Far,dry)
 open_warehouse(Near,dry)
 open_warehouse(Near,tank)

End
\ alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met.
\ Written by fuzzygen.
\ Z- = 500
\ Z+ = 900.5
\ Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Maximize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 0 make(Mill,Far,oil)
  + 0 make(Mill,Far,rice)
  + 0 make(Mill,Near,oil)
  + 0 make(Mill,Near,rice)
  + 0 make(Press,Far,oil)
  + 0 make(Press,Near,oil)
\ ship: Y, sent from a warehouse to a customer
  + 0 ship(Far,Shop,oil,dry)
  + 0 ship(Far,Shop,rice,dry)
  + 0 ship(Near,Shop,rice,dry)
  + 0 ship(Near,Shop,oil,tank)
  + 0 ship(Near,Shop,rice,tank)
\ stock: W, held at the end of a period
  + 0 stock(Far,oil)
  + 0 stock(Far,rice)
  + 0 stock(Near,oil)
  + 0 stock(Near,rice)
\ open_plant: A, 1 if the plant opens with this technology
  + 0 open_plant(Mill)
  + 0 open_plant(Press)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 0 open_warehouse(Far,dry)
  + 0 open_warehouse(Near,dry)
  + 0 open_warehouse(Near,tank)
\ alpha: the satisfaction level, from 0 to 1
  + 1 alpha

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 1 make(Mill,Far,oil)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,oil)
  + 1 make(Mill,Near,rice)
  - 66 open_plant(Mill)
  <= 0
 plant_capacity(Press):
  + 2 make(Press,Far,oil)
  + 2 make(Press,Near,oil)
  - 12 open_plant(Press)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,dry):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Far,Shop,rice,dry)
  - 66 open_warehouse(Far,dry)
  <= 0
 warehouse_capacity(Near,dry):
  + 1 ship(Near,Shop,rice,dry)
  - 60 open_warehouse(Near,dry)
  <= 0
 warehouse_capacity(Near,tank):
  + 1 ship(Near,Shop,oil,tank)
  + 1 ship(Near,Shop,rice,tank)
  - 66 open_warehouse(Near,tank)
  <= 0

\ warehouse_technology: (5) a warehouse opens with one technology at most
 warehouse_technology(Near):
  + 1 open_warehouse(Near,dry)
  + 1 open_warehouse(Near,tank)
  <= 1

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,oil):
  + 1 stock(Far,oil)
  - 1 make(Mill,Far,oil)
  - 1 make(Press,Far,oil)
  + 1 ship(Far,Shop,oil,dry)
  = 0
 balance(Far,rice):
  + 1 stock(Far,rice)
  - 1 make(Mill,Far,rice)
  + 1 ship(Far,Shop,rice,dry)
  = 0
 balance(Near,oil):
  + 1 stock(Near,oil)
  - 1 make(Mill,Near,oil)
  - 1 make(Press,Near,oil)
  + 1 ship(Near,Shop,oil,tank)
  = 0
 balance(Near,rice):
  + 1 stock(Near,rice)
  - 1 make(Mill,Near,rice)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,oil):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Near,Shop,oil,tank)
  - 1 alpha
  >= 5
 demand(Shop,rice):
  + 1 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  - 20 alpha
  >= 40

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,oil)
  + 1 stock(Far,rice)
  - 66 open_warehouse(Far,dry)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,oil)
  + 1 stock(Near,rice)
  - 66 open_warehouse(Near,dry)
  - 66 open_warehouse(Near,tank)
  <= 0

\ plant_product_capacity: the most units of a product at an open plant
 plant_product_capacity(Press,oil):
  + 1 make(Press,Far,oil)
  + 1 make(Press,Near,oil)
  - 6 open_plant(Press)
  <= 0

\ plant_product_minimum: the least units of a product at an open plant
 plant_product_minimum(Press,oil):
  + 1 make(Press,Far,oil)
  + 1 make(Press,Near,oil)
  - 1 open_plant(Press)
  >= 0

\ warehouse_handles: a product is kept only by a technology that handles it
 warehouse_handles(Near,oil):
  + 1 stock(Near,oil)
  - 6 open_warehouse(Near,tank)
  <= 0

\ most_delivered: nothing is dumped: a customer takes its high demand at most
 most_delivered(Shop,oil):
  + 1 ship(Far,Shop,oil,dry)
  + 1 ship(Near,Shop,oil,tank)
  <= 6
 most_delivered(Shop,rice):
  + 1 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,tank)
  <= 60

\ most_left: nothing is dumped: a warehouse ends with its initial stock at most
 most_left(Far,oil):
  + 1 stock(Far,oil)
  <= 0
 most_left(Far,rice):
  + 1 stock(Far,rice)
  <= 0
 most_left(Near,oil):
  + 1 stock(Near,oil)
  <= 0
 most_left(Near,rice):
  + 1 stock(Near,rice)
  <= 0

\ budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 budget:
  + 1 make(Mill,Far,oil)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,oil)
  + 1 make(Mill,Near,rice)
  + 1.5 make(Press,Far,oil)
  + 1.5 make(Press,Near,oil)
  + 2.5 ship(Far,Shop,oil,dry)
  + 2.5 ship(Far,Shop,rice,dry)
  + 1 ship(Near,Shop,rice,dry)
  + 1 ship(Near,Shop,oil,tank)
  + 1 ship(Near,Shop,rice,tank)
  + 50 open_plant(Mill)
  + 20 open_plant(Press)
  + 400 open_warehouse(Far,dry)
  + 60 open_warehouse(Near,dry)
  + 90 open_warehouse(Near,tank)
  + 400.5 alpha
  <= 900.5

Bounds
 0 <= alpha <= 1

Binary
 open_plant(Mill)
 open_plant(Press)
 open_warehouse(Far,dry)
 open_warehouse(Near,dry)
 open_warehouse(Near,tank)

End
