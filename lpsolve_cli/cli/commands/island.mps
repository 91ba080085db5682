* An island plans its power supply. The figures are invented, but of a realistic size.
*
* The year is a winter day (win) and a summer day (sum), each in eight blocks of three hours, named
* by their first hour. The cost is in thousand euros a year.
*
* Columns  build_solar, build_wind   MW to build
*          build_battery             MWh to build
*          diesel, green             MW from the diesel plant, and from sun and wind
*          charge, draw              MW into and out of the battery, each 94% efficient
*          level                     MWh in the battery as the block ends
* Rows     co2_cap                   thousand tonnes a year
*          land                      hectares for panels and turbines
*          demand                    supply meets the load
*          weather                   green power is at most what sun and wind allow
*          store, full               the battery's balance, round the clock, and its capacity
*          ramp                      diesel moves by at most 9 MW from block to block
NAME island
ROWS
 N cost
 L co2_cap
 L land
 E demand_win00
 L weather_win00
 E store_win00
 L full_win00
 L ramp_win00
 E demand_win03
 L weather_win03
 E store_win03
 L full_win03
 L ramp_win03
 E demand_win06
 L weather_win06
 E store_win06
 L full_win06
 L ramp_win06
 E demand_win09
 L weather_win09
 E store_win09
 L full_win09
 L ramp_win09
 E demand_win12
 L weather_win12
 E store_win12
 L full_win12
 L ramp_win12
 E demand_win15
 L weather_win15
 E store_win15
 L full_win15
 L ramp_win15
 E demand_win18
 L weather_win18
 E store_win18
 L full_win18
 L ramp_win18
 E demand_win21
 L weather_win21
 E store_win21
 L full_win21
 L ramp_win21
 E demand_sum00
 L weather_sum00
 E store_sum00
 L full_sum00
 L ramp_sum00
 E demand_sum03
 L weather_sum03
 E store_sum03
 L full_sum03
 L ramp_sum03
 E demand_sum06
 L weather_sum06
 E store_sum06
 L full_sum06
 L ramp_sum06
 E demand_sum09
 L weather_sum09
 E store_sum09
 L full_sum09
 L ramp_sum09
 E demand_sum12
 L weather_sum12
 E store_sum12
 L full_sum12
 L ramp_sum12
 E demand_sum15
 L weather_sum15
 E store_sum15
 L full_sum15
 L ramp_sum15
 E demand_sum18
 L weather_sum18
 E store_sum18
 L full_sum18
 L ramp_sum18
 E demand_sum21
 L weather_sum21
 E store_sum21
 L full_sum21
 L ramp_sum21
COLUMNS
    build_solar   cost               58   land              1.4
    build_solar   weather_win06   -0.06   weather_win09   -0.34
    build_solar   weather_win12    -0.3   weather_win15   -0.03
    build_solar   weather_sum03   -0.03   weather_sum06   -0.38
    build_solar   weather_sum09   -0.78   weather_sum12   -0.74
    build_solar   weather_sum15   -0.31   weather_sum18   -0.01
    build_wind    cost              165   land              2.5
    build_wind    weather_win00   -0.52   weather_win03   -0.55
    build_wind    weather_win06   -0.47   weather_win09   -0.38
    build_wind    weather_win12   -0.33   weather_win15   -0.29
    build_wind    weather_win18   -0.36   weather_win21   -0.46
    build_wind    weather_sum00   -0.19   weather_sum03   -0.16
    build_wind    weather_sum06   -0.12   weather_sum09   -0.15
    build_wind    weather_sum12   -0.24   weather_sum15   -0.29
    build_wind    weather_sum18   -0.25   weather_sum21   -0.21
    build_battery cost               41   full_win00         -1
    build_battery full_win03         -1   full_win06         -1
    build_battery full_win09         -1   full_win12         -1
    build_battery full_win15         -1   full_win18         -1
    build_battery full_win21         -1   full_sum00         -1
    build_battery full_sum03         -1   full_sum06         -1
    build_battery full_sum09         -1   full_sum12         -1
    build_battery full_sum15         -1   full_sum18         -1
    build_battery full_sum21         -1
    diesel_win00  cost            68.25   co2_cap        0.3822
    diesel_win00  demand_win00        1   ramp_win00          1
    diesel_win00  ramp_win03         -1
    green_win00   demand_win00        1   weather_win00       1
    charge_win00  demand_win00       -1   store_win00     -2.82
    draw_win00    cost             2.73   demand_win00        1
    draw_win00    store_win00      3.19
    level_win00   store_win00         1   store_win03        -1
    level_win00   full_win00          1
    diesel_win03  cost            68.25   co2_cap        0.3822
    diesel_win03  demand_win03        1   ramp_win03          1
    diesel_win03  ramp_win06         -1
    green_win03   demand_win03        1   weather_win03       1
    charge_win03  demand_win03       -1   store_win03     -2.82
    draw_win03    cost             2.73   demand_win03        1
    draw_win03    store_win03      3.19
    level_win03   store_win03         1   store_win06        -1
    level_win03   full_win03          1
    diesel_win06  cost            68.25   co2_cap        0.3822
    diesel_win06  demand_win06        1   ramp_win06          1
    diesel_win06  ramp_win09         -1
    green_win06   demand_win06        1   weather_win06       1
    charge_win06  demand_win06       -1   store_win06     -2.82
    draw_win06    cost             2.73   demand_win06        1
    draw_win06    store_win06      3.19
    level_win06   store_win06         1   store_win09        -1
    level_win06   full_win06          1
    diesel_win09  cost            68.25   co2_cap        0.3822
    diesel_win09  demand_win09        1   ramp_win09          1
    diesel_win09  ramp_win12         -1
    green_win09   demand_win09        1   weather_win09       1
    charge_win09  demand_win09       -1   store_win09     -2.82
    draw_win09    cost             2.73   demand_win09        1
    draw_win09    store_win09      3.19
    level_win09   store_win09         1   store_win12        -1
    level_win09   full_win09          1
    diesel_win12  cost            68.25   co2_cap        0.3822
    diesel_win12  demand_win12        1   ramp_win12          1
    diesel_win12  ramp_win15         -1
    green_win12   demand_win12        1   weather_win12       1
    charge_win12  demand_win12       -1   store_win12     -2.82
    draw_win12    cost             2.73   demand_win12        1
    draw_win12    store_win12      3.19
    level_win12   store_win12         1   store_win15        -1
    level_win12   full_win12          1
    diesel_win15  cost            68.25   co2_cap        0.3822
    diesel_win15  demand_win15        1   ramp_win15          1
    diesel_win15  ramp_win18         -1
    green_win15   demand_win15        1   weather_win15       1
    charge_win15  demand_win15       -1   store_win15     -2.82
    draw_win15    cost             2.73   demand_win15        1
    draw_win15    store_win15      3.19
    level_win15   store_win15         1   store_win18        -1
    level_win15   full_win15          1
    diesel_win18  cost            68.25   co2_cap        0.3822
    diesel_win18  demand_win18        1   ramp_win18          1
    diesel_win18  ramp_win21         -1
    green_win18   demand_win18        1   weather_win18       1
    charge_win18  demand_win18       -1   store_win18     -2.82
    draw_win18    cost             2.73   demand_win18        1
    draw_win18    store_win18      3.19
    level_win18   store_win18         1   store_win21        -1
    level_win18   full_win18          1
    diesel_win21  cost            68.25   co2_cap        0.3822
    diesel_win21  demand_win21        1   ramp_win21          1
    diesel_win21  ramp_win00         -1
    green_win21   demand_win21        1   weather_win21       1
    charge_win21  demand_win21       -1   store_win21     -2.82
    draw_win21    cost             2.73   demand_win21        1
    draw_win21    store_win21      3.19
    level_win21   store_win21         1   store_win00        -1
    level_win21   full_win21          1
    diesel_sum00  cost           68.625   co2_cap        0.3843
    diesel_sum00  demand_sum00        1   ramp_sum00          1
    diesel_sum00  ramp_sum03         -1
    green_sum00   demand_sum00        1   weather_sum00       1
    charge_sum00  demand_sum00       -1   store_sum00     -2.82
    draw_sum00    cost            2.745   demand_sum00        1
    draw_sum00    store_sum00      3.19
    level_sum00   store_sum00         1   store_sum03        -1
    level_sum00   full_sum00          1
    diesel_sum03  cost           68.625   co2_cap        0.3843
    diesel_sum03  demand_sum03        1   ramp_sum03          1
    diesel_sum03  ramp_sum06         -1
    green_sum03   demand_sum03        1   weather_sum03       1
    charge_sum03  demand_sum03       -1   store_sum03     -2.82
    draw_sum03    cost            2.745   demand_sum03        1
    draw_sum03    store_sum03      3.19
    level_sum03   store_sum03         1   store_sum06        -1
    level_sum03   full_sum03          1
    diesel_sum06  cost           68.625   co2_cap        0.3843
    diesel_sum06  demand_sum06        1   ramp_sum06          1
    diesel_sum06  ramp_sum09         -1
    green_sum06   demand_sum06        1   weather_sum06       1
    charge_sum06  demand_sum06       -1   store_sum06     -2.82
    draw_sum06    cost            2.745   demand_sum06        1
    draw_sum06    store_sum06      3.19
    level_sum06   store_sum06         1   store_sum09        -1
    level_sum06   full_sum06          1
    diesel_sum09  cost           68.625   co2_cap        0.3843
    diesel_sum09  demand_sum09        1   ramp_sum09          1
    diesel_sum09  ramp_sum12         -1
    green_sum09   demand_sum09        1   weather_sum09       1
    charge_sum09  demand_sum09       -1   store_sum09     -2.82
    draw_sum09    cost            2.745   demand_sum09        1
    draw_sum09    store_sum09      3.19
    level_sum09   store_sum09         1   store_sum12        -1
    level_sum09   full_sum09          1
    diesel_sum12  cost           68.625   co2_cap        0.3843
    diesel_sum12  demand_sum12        1   ramp_sum12          1
    diesel_sum12  ramp_sum15         -1
    green_sum12   demand_sum12        1   weather_sum12       1
    charge_sum12  demand_sum12       -1   store_sum12     -2.82
    draw_sum12    cost            2.745   demand_sum12        1
    draw_sum12    store_sum12      3.19
    level_sum12   store_sum12         1   store_sum15        -1
    level_sum12   full_sum12          1
    diesel_sum15  cost           68.625   co2_cap        0.3843
    diesel_sum15  demand_sum15        1   ramp_sum15          1
    diesel_sum15  ramp_sum18         -1
    green_sum15   demand_sum15        1   weather_sum15       1
    charge_sum15  demand_sum15       -1   store_sum15     -2.82
    draw_sum15    cost            2.745   demand_sum15        1
    draw_sum15    store_sum15      3.19
    level_sum15   store_sum15         1   store_sum18        -1
    level_sum15   full_sum15          1
    diesel_sum18  cost           68.625   co2_cap        0.3843
    diesel_sum18  demand_sum18        1   ramp_sum18          1
    diesel_sum18  ramp_sum21         -1
    green_sum18   demand_sum18        1   weather_sum18       1
    charge_sum18  demand_sum18       -1   store_sum18     -2.82
    draw_sum18    cost            2.745   demand_sum18        1
    draw_sum18    store_sum18      3.19
    level_sum18   store_sum18         1   store_sum21        -1
    level_sum18   full_sum18          1
    diesel_sum21  cost           68.625   co2_cap        0.3843
    diesel_sum21  demand_sum21        1   ramp_sum21          1
    diesel_sum21  ramp_sum00         -1
    green_sum21   demand_sum21        1   weather_sum21       1
    charge_sum21  demand_sum21       -1   store_sum21     -2.82
    draw_sum21    cost            2.745   demand_sum21        1
    draw_sum21    store_sum21      3.19
    level_sum21   store_sum21         1   store_sum00        -1
    level_sum21   full_sum21          1
RHS
    rhs           co2_cap            30   land              240
    rhs           demand_win00       21   ramp_win00          9
    rhs           demand_win03       20   ramp_win03          9
    rhs           demand_win06       29   ramp_win06          9
    rhs           demand_win09       31   ramp_win09          9
    rhs           demand_win12       30   ramp_win12          9
    rhs           demand_win15       36   ramp_win15          9
    rhs           demand_win18       39   ramp_win18          9
    rhs           demand_win21       28   ramp_win21          9
    rhs           demand_sum00       23   ramp_sum00          9
    rhs           demand_sum03       21   ramp_sum03          9
    rhs           demand_sum06       28   ramp_sum06          9
    rhs           demand_sum09       37   ramp_sum09          9
    rhs           demand_sum12       41   ramp_sum12          9
    rhs           demand_sum15       40   ramp_sum15          9
    rhs           demand_sum18       38   ramp_sum18          9
    rhs           demand_sum21       30   ramp_sum21          9
RANGES
    range         ramp_win00         18   ramp_win03         18
    range         ramp_win06         18   ramp_win09         18
    range         ramp_win12         18   ramp_win15         18
    range         ramp_win18         18   ramp_win21         18
    range         ramp_sum00         18   ramp_sum03         18
    range         ramp_sum06         18   ramp_sum09         18
    range         ramp_sum12         18   ramp_sum15         18
    range         ramp_sum18         18   ramp_sum21         18
BOUNDS
 UP bound         build_wind         48
 LO bound         diesel_win00        2
 UP bound         diesel_win00       34
 LO bound         diesel_win03        2
 UP bound         diesel_win03       34
 LO bound         diesel_win06        2
 UP bound         diesel_win06       34
 LO bound         diesel_win09        2
 UP bound         diesel_win09       34
 LO bound         diesel_win12        2
 UP bound         diesel_win12       34
 LO bound         diesel_win15        2
 UP bound         diesel_win15       34
 LO bound         diesel_win18        2
 UP bound         diesel_win18       34
 LO bound         diesel_win21        2
 UP bound         diesel_win21       34
 LO bound         diesel_sum00        2
 UP bound         diesel_sum00       34
 LO bound         diesel_sum03        2
 UP bound         diesel_sum03       34
 LO bound         diesel_sum06        2
 UP bound         diesel_sum06       34
 LO bound         diesel_sum09        2
 UP bound         diesel_sum09       34
 LO bound         diesel_sum12        2
 UP bound         diesel_sum12       34
 LO bound         diesel_sum15        2
 UP bound         diesel_sum15       34
 LO bound         diesel_sum18        2
 UP bound         diesel_sum18       34
 LO bound         diesel_sum21        2
 UP bound         diesel_sum21       34
ENDATA
