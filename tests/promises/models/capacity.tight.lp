\ z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
\ Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
\ solvers without moving the optimum.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 1 make(Mill,Far,air)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,air)
  + 1 make(Mill,Near,rice)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,air)
  + 2.5 ship(Far,Shop,rice)
  + 1 ship(Near,Shop,air)
  + 1 ship(Near,Shop,rice)
\ stock: W, held at the end of a period
  + 0 stock(Far,air)
  + 0 stock(Far,rice)
  + 0 stock(Near,air)
  + 0 stock(Near,rice)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 0.7 make(Mill,Far,rice)
  + 0.7 make(Mill,Near,rice)
  - 42 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far):
  + 1.25 ship(Far,Shop,rice)
  - 75 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near):
  + 1.25 ship(Near,Shop,rice)
  - 75 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,air):
  + 1 stock(Far,air)
  - 1 make(Mill,Far,air)
  + 1 ship(Far,Shop,air)
  = 0
 balance(Far,rice):
  + 1 stock(Far,rice)
  - 1 make(Mill,Far,rice)
  + 1 ship(Far,Shop,rice)
  = 0
 balance(Near,air):
  + 1 stock(Near,air)
  - 1 make(Mill,Near,air)
  + 1 ship(Near,Shop,air)
  = 0
 balance(Near,rice):
  + 1 stock(Near,rice)
  - 1 make(Mill,Near,rice)
  + 1 ship(Near,Shop,rice)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,air):
  + 1 ship(Far,Shop,air)
  + 1 ship(Near,Shop,air)
  >= 5
 demand(Shop,rice):
  + 1 ship(Far,Shop,rice)
  + 1 ship(Near,Shop,rice)
  >= 40

\ plant_idle: a closed plant sends nothing, even of products that take no hours
 plant_idle(Mill):
  + 1 make(Mill,Far,air)
  + 1 make(Mill,Near,air)
  - 6 open_plant(Mill)
  <= 0

\ warehouse_idle: a closed warehouse sends nothing, even of products that take no hours
 warehouse_idle(Far):
  + 1 ship(Far,Shop,air)
  - 6 open_warehouse(Far)
  <= 0
 warehouse_idle(Near):
  + 1 ship(Near,Shop,air)
  - 6 open_warehouse(Near)
  <= 0

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,air)
  + 1 stock(Far,rice)
  - 66 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,air)
  + 1 stock(Near,rice)
  - 66 open_warehouse(Near)
  <= 0

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,air)
  + 1 ship(Far,Shop,rice)
  - 66 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,air)
  + 1 ship(Near,Shop,rice)
  - 66 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants:
  + 48 open_plant(Mill)
  >= 33

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses:
  + 81 open_warehouse(Far)
  + 81 open_warehouse(Near)
  >= 55

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)

End
\ z_plus: the best plan for high demand (alpha = 1). Written by fuzzygen.
\ Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
\ solvers without moving the optimum.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 1 make(Mill,Far,air)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,air)
  + 1 make(Mill,Near,rice)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,air)
  + 2.5 ship(Far,Shop,rice)
  + 1 ship(Near,Shop,air)
  + 1 ship(Near,Shop,rice)
\ stock: W, held at the end of a period
  + 0 stock(Far,air)
  + 0 stock(Far,rice)
  + 0 stock(Near,air)
  + 0 stock(Near,rice)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 0.7 make(Mill,Far,rice)
  + 0.7 make(Mill,Near,rice)
  - 42 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far):
  + 1.25 ship(Far,Shop,rice)
  - 75 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near):
  + 1.25 ship(Near,Shop,rice)
  - 75 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,air):
  + 1 stock(Far,air)
  - 1 make(Mill,Far,air)
  + 1 ship(Far,Shop,air)
  = 0
 balance(Far,rice):
  + 1 stock(Far,rice)
  - 1 make(Mill,Far,rice)
  + 1 ship(Far,Shop,rice)
  = 0
 balance(Near,air):
  + 1 stock(Near,air)
  - 1 make(Mill,Near,air)
  + 1 ship(Near,Shop,air)
  = 0
 balance(Near,rice):
  + 1 stock(Near,rice)
  - 1 make(Mill,Near,rice)
  + 1 ship(Near,Shop,rice)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,air):
  + 1 ship(Far,Shop,air)
  + 1 ship(Near,Shop,air)
  >= 6
 demand(Shop,rice):
  + 1 ship(Far,Shop,rice)
  + 1 ship(Near,Shop,rice)
  >= 60

\ plant_idle: a closed plant sends nothing, even of products that take no hours
 plant_idle(Mill):
  + 1 make(Mill,Far,air)
  + 1 make(Mill,Near,air)
  - 6 open_plant(Mill)
  <= 0

\ warehouse_idle: a closed warehouse sends nothing, even of products that take no hours
 warehouse_idle(Far):
  + 1 ship(Far,Shop,air)
  - 6 open_warehouse(Far)
  <= 0
 warehouse_idle(Near):
  + 1 ship(Near,Shop,air)
  - 6 open_warehouse(Near)
  <= 0

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,air)
  + 1 stock(Far,rice)
  - 66 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,air)
  + 1 stock(Near,rice)
  - 66 open_warehouse(Near)
  <= 0

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,air)
  + 1 ship(Far,Shop,rice)
  - 66 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,air)
  + 1 ship(Near,Shop,rice)
  - 66 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants:
  + 48 open_plant(Mill)
  >= 48

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses:
  + 81 open_warehouse(Far)
  + 81 open_warehouse(Near)
  >= 81

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)

End
\ alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met.
\ Written by fuzzygen.
\ Z- = 500
\ Z+ = 900.5
\ Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
\ solvers without moving the optimum.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Maximize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 0 make(Mill,Far,air)
  + 0 make(Mill,Far,rice)
  + 0 make(Mill,Near,air)
  + 0 make(Mill,Near,rice)
\ ship: Y, sent from a warehouse to a customer
  + 0 ship(Far,Shop,air)
  + 0 ship(Far,Shop,rice)
  + 0 ship(Near,Shop,air)
  + 0 ship(Near,Shop,rice)
\ stock: W, held at the end of a period
  + 0 stock(Far,air)
  + 0 stock(Far,rice)
  + 0 stock(Near,air)
  + 0 stock(Near,rice)
\ open_plant: A, 1 if the plant opens with this technology
  + 0 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 0 open_warehouse(Far)
  + 0 open_warehouse(Near)
\ alpha: the satisfaction level, from 0 to 1
  + 1 alpha

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 0.7 make(Mill,Far,rice)
  + 0.7 make(Mill,Near,rice)
  - 42 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far):
  + 1.25 ship(Far,Shop,rice)
  - 75 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near):
  + 1.25 ship(Near,Shop,rice)
  - 75 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,air):
  + 1 stock(Far,air)
  - 1 make(Mill,Far,air)
  + 1 ship(Far,Shop,air)
  = 0
 balance(Far,rice):
  + 1 stock(Far,rice)
  - 1 make(Mill,Far,rice)
  + 1 ship(Far,Shop,rice)
  = 0
 balance(Near,air):
  + 1 stock(Near,air)
  - 1 make(Mill,Near,air)
  + 1 ship(Near,Shop,air)
  = 0
 balance(Near,rice):
  + 1 stock(Near,rice)
  - 1 make(Mill,Near,rice)
  + 1 ship(Near,Shop,rice)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,air):
  + 1 ship(Far,Shop,air)
  + 1 ship(Near,Shop,air)
  - 1 alpha
  >= 5
 demand(Shop,rice):
  + 1 ship(Far,Shop,rice)
  + 1 ship(Near,Shop,rice)
  - 20 alpha
  >= 40

\ plant_idle: a closed plant sends nothing, even of products that take no hours
 plant_idle(Mill):
  + 1 make(Mill,Far,air)
  + 1 make(Mill,Near,air)
  - 6 open_plant(Mill)
  <= 0

\ warehouse_idle: a closed warehouse sends nothing, even of products that take no hours
 warehouse_idle(Far):
  + 1 ship(Far,Shop,air)
  - 6 open_warehouse(Far)
  <= 0
 warehouse_idle(Near):
  + 1 ship(Near,Shop,air)
  - 6 open_warehouse(Near)
  <= 0

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,air)
  + 1 stock(Far,rice)
  - 66 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,air)
  + 1 stock(Near,rice)
  - 66 open_warehouse(Near)
  <= 0

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,air)
  + 1 ship(Far,Shop,rice)
  - 66 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,air)
  + 1 ship(Near,Shop,rice)
  - 66 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants:
  + 48 open_plant(Mill)
  - 15 alpha
  >= 33

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses:
  + 81 open_warehouse(Far)
  + 81 open_warehouse(Near)
  - 26 alpha
  >= 55

\ budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 budget:
  + 1 make(Mill,Far,air)
  + 1 make(Mill,Far,rice)
  + 1 make(Mill,Near,air)
  + 1 make(Mill,Near,rice)
  + 2.5 ship(Far,Shop,air)
  + 2.5 ship(Far,Shop,rice)
  + 1 ship(Near,Shop,air)
  + 1 ship(Near,Shop,rice)
  + 50 open_plant(Mill)
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
  + 400.5 alpha
  <= 900.5

Bounds
 0 <= alpha <= 1

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)

End
