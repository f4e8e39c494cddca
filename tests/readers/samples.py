"""Made-up files in each agency's layout."""


def dly_line(element, values):
    return f"ZZC00000001200102{element}" + "".join(
        f"{value:>5}{flags:<3}" for value, flags in (values.get(day, (-9999, "")) for day in range(1, 32))
    )


def midas(kind, header, rows):
    return (
        f"Conventions,G,BADC-CSV,1\ntitle,G,uk-{kind}-rain-obs\nobservation_station,G,test-farm\nmidas_station_id,G,00042\n"
        f"location,G,52.5,-1.5\nheight,G,80,m\ndata\n{header}\n{rows}end data\n"
    )


# The three layouts of GHCN-Daily say the same: rain, a trace, a failed value, a presumed zero and a three-day total.
SAMPLES = {
    "ghcn_dly": "\n".join(
        [
            dly_line("TMAX", {1: (55, "")}),
            dly_line("PRCP", {1: (254, "  7"), 2: (0, "T 7"), 3: (9906, " O7"), 4: (0, "P 7"), 7: (0, "  7")}),
            dly_line("MDPR", {7: (762, "  7"), 20: (508, "  7")}),
            dly_line("DAPR", {7: (3, "  7")}),
        ]
    ),
    "ghcn_by_station": "".join(
        f"ZZC00000001,200102{row},7,0700\n"
        for row in (
            "01,TMAX,55,,",
            "01,PRCP,254,,",
            "02,PRCP,0,T,",
            "03,PRCP,9906,,O",
            "04,PRCP,0,P,",
            "07,PRCP,0,,",
            "07,MDPR,762,,",
            "07,DAPR,3,,",
            "20,MDPR,508,,",
        )
    ),
    "ghcn_online": '"STATION","NAME","LATITUDE","LONGITUDE","DATE","DAPR","MDPR","PRCP","PRCP_ATTRIBUTES"\n'
    + "".join(
        f'"ZZC00000001","TEST, ZZ","10.5","20.5","2001-02-{row}\n'
        for row in (
            '01",,,"1.00",",,7"',
            '02",,,"0.00","T,,7"',
            '03",,,"39.00",",O,7"',
            '04",,,"0.00","P,,7"',
            '07","3","3.00","0.00",",,7"',
            '20",,"2.00",,',
        )
    ),
    "ghcn_stations": "ZZC00000001  10.5000  -20.2500 -999.9 ZZ TEST HILL                              12345\n",
    "atlas14": "60-m, Annual Maximum, WaterYear=1 (January - December), Units in Inches\n"
    "99-0001, TEST, UPPER   , ZZ,  30.5000,  -97.2500, 1000\n11/02/1987    2.00\n01/01/1988   -9.99\n",
    "bom": "Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount (millimetres),"
    "Period over which rainfall was measured (days),Quality\n"
    + "".join(f"IDCJAC0009,009999,2001,02,{row}\n" for row in ("01,0.0,,Y", "02,4.2,1,Y", "03,,,", "04,30.0,2,N")),
    "bom_note": "Bureau of Meteorology station number: 9999\nStation name: TEST CREEK\n"
    "Latitude (decimal degrees, south negative): -31.5\nLongitude (decimal degrees, east positive): 116.25\n"
    "Height of station above mean sea level (metres): 40\n",
    "knmi_daily": (
        "Made up\n# 999   5.250  52.500  1.50  Test Polder\n# STN,YYYYMMDD,   TG,   RH\n\n  999,20010201,   20,  "
        " -1\n  999,20010202,   20,   47\n"
    ),
    "knmi_morning": "Made up\nSTN,YYYYMMDD,   RD,   SX,\n998,20010201,   47,    0,\n998,20010202,     ,     ,\n",
    "knmi_hourly": "# STN,YYYYMMDD,   HH,   RH\n  999,20010201,   24,    3\n",
    "dwd_daily": (
        "STATIONS_ID;MESS_DATUM;QN_6;  RS; RSF;SH_TAG;eor\n   77;20010201;  9;  2.1;  6;  0;eor\n   77;20010202; "
        " 9;-999;-999;  0;eor\n"
    ),
    "dwd_hourly": "STATIONS_ID;MESS_DATUM;QN_8;  R1;RS_IND;WRTR;eor\n   77;2001020123;  3;  0.4;  1;  6;eor\n",
    "dwd_geography": "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n"
    "77;10.00;50.0;10.0;19500101;19991231;Alt\n77;12.00;50.5;10.5;20000101; ;Neu\n",
    "midas_daily": midas(
        "daily",
        "ob_date,id,version_num,ob_end_ctime,ob_day_cnt,prcp_amt,prcp_amt_q",
        "".join(
            f"2001-02-{day} 00:00:00,{row}\n"
            for day, row in [
                ("01", "5,1,900,1,1.5,9"),
                ("01", "5,0,900,1,7,0"),
                ("01", "6,1,900,1,1.7,9"),
                ("02", "5,1,900,1,88,109"),
                ("05", "5,1,900,3,20,20009"),
            ]
        ),
    ),
    "midas_hourly": midas(
        "hourly",
        "ob_end_time,id,ob_hour_count,version_num,prcp_amt,prcp_amt_q",
        "2001-02-01 09:00:00,5,1,1,0.2,9\n2001-02-01 09:00:00,5,12,1,6,9\n",
    ),
}
