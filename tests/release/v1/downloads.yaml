sources:
  bank: {kind: bank-of-england, base_url: "http://127.0.0.1:8719"}
  fred: {kind: fred, base_url: "http://127.0.0.1:8719"}
  weekly: {path: data/bekaert_hodrick_weekly.csv}
studies:
  daily: {source: bank, currencies: [GBP], horizons: [1M], calibration_draws: 60}
  parity: {source: fred, currencies: [GBP], horizons: [3M], sampling: weekly, specifications: [R2, premium]}
  own:
    source: weekly
    currencies: [DEM, JPY]
    horizons: [30D]
    start: 1984-01-01
    specifications: [cross, {name: long, lags: 3, premium: true}]
    calibration_draws: 60
