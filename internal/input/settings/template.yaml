# Settings for lpgplan. Change the depot and the truck to your own, fill in the
# tables beside this file, and run: lpgplan validate --data THIS_FOLDER

timezone: Asia/Tokyo
language: en                # of the report: en or ja
m3_per_kg: 0.482            # cubic metres on the meter from one kilogram of gas
workdays: [mon, tue, wed, thu, fri]   # holidays go in the closures table

# Every cylinder_kg of the customers table, with its weight when full.
cylinders:
  - {kg: 50, gross_kg: 88, size: large}
  - {kg: 20, gross_kg: 40, size: small}

# A visit takes stop_min, plus cylinder_min for each cylinder.
service: {stop_min: 6, cylinder_min: 2}

# straight: the straight line times detour, at speed_kmh. For real roads:
#   travel: {provider: osrm, url: "http://localhost:5000"}
travel: {provider: straight, speed_kmh: 30, detour: 1.3}

depots:
  - id: main
    lat: 35.70
    lon: 140.10
    reload_min: 20          # between two trips of a truck

trucks:
  - id: t1
    depot: main
    start: "08:00"
    end: "18:00"            # back at the depot
    payload_kg: 2000
    max_trips: 3
    # How many small cylinders fit beside 0, 1, 2 ... large ones.
    deck: [30, 28, 27, 25, 24, 22, 21, 19, 18, 16, 15, 13, 12, 10, 9, 7, 6, 4, 3, 1, 0]
    # break: {min: 60, from: "11:30", to: "14:00"}

# What a truck with its driver costs, so that review and evaluate can speak in money.
# costs: {per_hour: 3000, per_km: 40, currency: JPY}

# The minutes of work worth spending to send a customer its usual_truck.
# usual_truck_price_min: 15

# Streets under the desk's map. Without this the page makes no outside request.
# map: {tile_url: "https://tiles.example.com/{z}/{x}/{y}.png", attribution: "© OpenStreetMap contributors"}

# Removes replaced revisions of a plan after so many days. Plans in force always stay.
# keep_revisions_days: 90

# Your own headers, where lpgplan does not know them.
# columns:
#   customers: {customer_id: Account, lat: Y, lon: X}

# Needed only when validate asks for one of them.
# input:
#   encoding: cp932         # of text files that are not Unicode
#   date_order: dmy         # 03/04/2024 is 3 April; or mdy, ymd
#   decimal_mark: comma     # 1,234 is a little over one; or point
