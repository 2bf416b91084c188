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
\ share_plant: 1 if the plant sends the customer all its demand
  + 480 share_plant(Mill,Shop)
\ share_warehouse: 1 if the warehouse sends the customer all its demand
  + 300 share_warehouse(Far,Shop)
  + 120 share_warehouse(Near,Shop)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill,1):
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Near,1)
  - 180 open_plant(Mill)
  + 40 share_plant(Mill,Shop)
  <= 0
 plant_capacity(Mill,2):
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,2)
  - 120 open_plant(Mill)
  + 80 share_plant(Mill,Shop)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  - 60 open_warehouse(Far)
  + 40 share_warehouse(Far,Shop)
  <= 0
 warehouse_capacity(Far,2):
  - 120 open_warehouse(Far)
  + 80 share_warehouse(Far,Shop)
  <= 0
 warehouse_capacity(Near,1):
  - 60 open_warehouse(Near)
  + 40 share_warehouse(Near,Shop)
  <= 0
 warehouse_capacity(Near,2):
  - 100 open_warehouse(Near)
  + 80 share_warehouse(Near,Shop)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,1):
  - 1 make(Mill,Far,1)
  + 1 stock(Far,1)
  + 40 share_warehouse(Far,Shop)
  = 0
 balance(Far,2):
  - 1 make(Mill,Far,2)
  - 1 stock(Far,1)
  + 1 stock(Far,2)
  + 80 share_warehouse(Far,Shop)
  = 0
 balance(Near,1):
  - 1 make(Mill,Near,1)
  + 1 stock(Near,1)
  + 40 share_warehouse(Near,Shop)
  = 0
 balance(Near,2):
  - 1 make(Mill,Near,2)
  - 1 stock(Near,1)
  + 1 stock(Near,2)
  + 80 share_warehouse(Near,Shop)
  = 0

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,2)
  - 180 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants(1):
  + 60 open_plant(Mill)
  >= 40
 cover_plants(2):
  + 180 open_plant(Mill)
  >= 120

\ one_share: a single-source customer has one source
 one_share(Shop):
  + 1 share_plant(Mill,Shop)
  + 1 share_warehouse(Far,Shop)
  + 1 share_warehouse(Near,Shop)
  = 1

\ plant_share: only an open plant has a share
 plant_share(Mill,Shop):
  + 1 share_plant(Mill,Shop)
  - 1 open_plant(Mill)
  <= 0

\ warehouse_share: only an open warehouse has a share
 warehouse_share(Far,Shop):
  + 1 share_warehouse(Far,Shop)
  - 1 open_warehouse(Far)
  <= 0
 warehouse_share(Near,Shop):
  + 1 share_warehouse(Near,Shop)
  - 1 open_warehouse(Near)
  <= 0

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)
 share_plant(Mill,Shop)
 share_warehouse(Far,Shop)
 share_warehouse(Near,Shop)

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
\ share_plant: 1 if the plant sends the customer all its demand
  + 720 share_plant(Mill,Shop)
\ share_warehouse: 1 if the warehouse sends the customer all its demand
  + 450 share_warehouse(Far,Shop)
  + 180 share_warehouse(Near,Shop)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill,1):
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Near,1)
  - 180 open_plant(Mill)
  + 60 share_plant(Mill,Shop)
  <= 0
 plant_capacity(Mill,2):
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,2)
  - 120 open_plant(Mill)
  + 120 share_plant(Mill,Shop)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  - 60 open_warehouse(Far)
  + 60 share_warehouse(Far,Shop)
  <= 0
 warehouse_capacity(Far,2):
  - 120 open_warehouse(Far)
  + 120 share_warehouse(Far,Shop)
  <= 0
 warehouse_capacity(Near,1):
  - 60 open_warehouse(Near)
  + 60 share_warehouse(Near,Shop)
  <= 0
 warehouse_capacity(Near,2):
  - 100 open_warehouse(Near)
  + 120 share_warehouse(Near,Shop)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,1):
  - 1 make(Mill,Far,1)
  + 1 stock(Far,1)
  + 60 share_warehouse(Far,Shop)
  = 0
 balance(Far,2):
  - 1 make(Mill,Far,2)
  - 1 stock(Far,1)
  + 1 stock(Far,2)
  + 120 share_warehouse(Far,Shop)
  = 0
 balance(Near,1):
  - 1 make(Mill,Near,1)
  + 1 stock(Near,1)
  + 60 share_warehouse(Near,Shop)
  = 0
 balance(Near,2):
  - 1 make(Mill,Near,2)
  - 1 stock(Near,1)
  + 1 stock(Near,2)
  + 120 share_warehouse(Near,Shop)
  = 0

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,2)
  - 180 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants(1):
  + 60 open_plant(Mill)
  >= 60
 cover_plants(2):
  + 180 open_plant(Mill)
  >= 180

\ one_share: a single-source customer has one source
 one_share(Shop):
  + 1 share_plant(Mill,Shop)
  + 1 share_warehouse(Far,Shop)
  + 1 share_warehouse(Near,Shop)
  = 1

\ plant_share: only an open plant has a share
 plant_share(Mill,Shop):
  + 1 share_plant(Mill,Shop)
  - 1 open_plant(Mill)
  <= 0

\ warehouse_share: only an open warehouse has a share
 warehouse_share(Far,Shop):
  + 1 share_warehouse(Far,Shop)
  - 1 open_warehouse(Far)
  <= 0
 warehouse_share(Near,Shop):
  + 1 share_warehouse(Near,Shop)
  - 1 open_warehouse(Near)
  <= 0

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)
 share_plant(Mill,Shop)
 share_warehouse(Far,Shop)
 share_warehouse(Near,Shop)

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
\ alpha: the satisfaction level, from 0 to 1
  + 1 alpha
\ share_plant: 1 if the plant sends the customer all its demand
  + 0 share_plant(Mill,Shop)
\ share_warehouse: 1 if the warehouse sends the customer all its demand
  + 0 share_warehouse(Far,Shop)
  + 0 share_warehouse(Near,Shop)
\ alpha_plant: alpha times the share of the plant
  + 0 alpha_plant(Mill,Shop)
\ alpha_warehouse: alpha times the share of the warehouse
  + 0 alpha_warehouse(Far,Shop)
  + 0 alpha_warehouse(Near,Shop)

Subject To

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill,1):
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Near,1)
  - 180 open_plant(Mill)
  + 40 share_plant(Mill,Shop)
  + 20 alpha_plant(Mill,Shop)
  <= 0
 plant_capacity(Mill,2):
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,2)
  - 120 open_plant(Mill)
  + 80 share_plant(Mill,Shop)
  + 40 alpha_plant(Mill,Shop)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  - 60 open_warehouse(Far)
  + 40 share_warehouse(Far,Shop)
  + 20 alpha_warehouse(Far,Shop)
  <= 0
 warehouse_capacity(Far,2):
  - 120 open_warehouse(Far)
  + 80 share_warehouse(Far,Shop)
  + 40 alpha_warehouse(Far,Shop)
  <= 0
 warehouse_capacity(Near,1):
  - 60 open_warehouse(Near)
  + 40 share_warehouse(Near,Shop)
  + 20 alpha_warehouse(Near,Shop)
  <= 0
 warehouse_capacity(Near,2):
  - 100 open_warehouse(Near)
  + 80 share_warehouse(Near,Shop)
  + 40 alpha_warehouse(Near,Shop)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,1):
  - 1 make(Mill,Far,1)
  + 1 stock(Far,1)
  + 40 share_warehouse(Far,Shop)
  + 20 alpha_warehouse(Far,Shop)
  = 0
 balance(Far,2):
  - 1 make(Mill,Far,2)
  - 1 stock(Far,1)
  + 1 stock(Far,2)
  + 80 share_warehouse(Far,Shop)
  + 40 alpha_warehouse(Far,Shop)
  = 0
 balance(Near,1):
  - 1 make(Mill,Near,1)
  + 1 stock(Near,1)
  + 40 share_warehouse(Near,Shop)
  + 20 alpha_warehouse(Near,Shop)
  = 0
 balance(Near,2):
  - 1 make(Mill,Near,2)
  - 1 stock(Near,1)
  + 1 stock(Near,2)
  + 80 share_warehouse(Near,Shop)
  + 40 alpha_warehouse(Near,Shop)
  = 0

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,2)
  - 180 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants(1):
  + 60 open_plant(Mill)
  - 20 alpha
  >= 40
 cover_plants(2):
  + 180 open_plant(Mill)
  - 60 alpha
  >= 120

\ budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 budget:
  + 1 make(Mill,Far,1)
  + 1 make(Mill,Far,2)
  + 1 make(Mill,Near,1)
  + 1 make(Mill,Near,2)
  + 50 open_plant(Mill)
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
  + 400.5 alpha
  + 480 share_plant(Mill,Shop)
  + 300 share_warehouse(Far,Shop)
  + 120 share_warehouse(Near,Shop)
  + 240 alpha_plant(Mill,Shop)
  + 150 alpha_warehouse(Far,Shop)
  + 60 alpha_warehouse(Near,Shop)
  <= 900.5

\ one_share: a single-source customer has one source
 one_share(Shop):
  + 1 share_plant(Mill,Shop)
  + 1 share_warehouse(Far,Shop)
  + 1 share_warehouse(Near,Shop)
  = 1

\ plant_share: only an open plant has a share
 plant_share(Mill,Shop):
  + 1 share_plant(Mill,Shop)
  - 1 open_plant(Mill)
  <= 0

\ warehouse_share: only an open warehouse has a share
 warehouse_share(Far,Shop):
  + 1 share_warehouse(Far,Shop)
  - 1 open_warehouse(Far)
  <= 0
 warehouse_share(Near,Shop):
  + 1 share_warehouse(Near,Shop)
  - 1 open_warehouse(Near)
  <= 0

\ alpha_total: a customer's products of alpha and a share add up to alpha
 alpha_total(Shop):
  + 1 alpha_plant(Mill,Shop)
  + 1 alpha_warehouse(Far,Shop)
  + 1 alpha_warehouse(Near,Shop)
  - 1 alpha
  = 0

\ plant_alpha: the product of alpha and a share is 0 if the share is
 plant_alpha(Mill,Shop):
  + 1 alpha_plant(Mill,Shop)
  - 1 share_plant(Mill,Shop)
  <= 0

\ warehouse_alpha: the product of alpha and a share is 0 if the share is
 warehouse_alpha(Far,Shop):
  + 1 alpha_warehouse(Far,Shop)
  - 1 share_warehouse(Far,Shop)
  <= 0
 warehouse_alpha(Near,Shop):
  + 1 alpha_warehouse(Near,Shop)
  - 1 share_warehouse(Near,Shop)
  <= 0

Bounds
 0 <= alpha <= 1

Binary
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)
 share_plant(Mill,Shop)
 share_warehouse(Far,Shop)
 share_warehouse(Near,Shop)

End
