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


def eccc(rows):
    header = (
        '"Longitude (x)","Latitude (y)","Station Name","Climate ID","Date/Time","Year","Month","Day","Data Quality",'
        '"Max Temp (°C)","Max Temp Flag","Total Rain (mm)","Total Precip (mm)","Total Precip Flag"\n'
    )
    start = '"-100.25","55.50","TEST LAKE","999X001","2001-02-{0:02}","2001","02","{0:02}","","3.5","","9.9",'
    return header + "".join(f'{start.format(day)}"{depth}","{flag}"\n' for day, depth, flag in rows)


def hidroweb(*months):
    """Each month is its level, its date, and a depth and status for some days."""
    names = [f"Chuva{day:02}{part}" for part in ("", "Status") for day in range(1, 32)]
    lines = [
        ["9999", level, date, "1", "88,8"] + [days.get(day, ("", "0"))[part] for part in (0, 1) for day in range(1, 32)]
        for level, date, days in months
    ]
    header = ["EstacaoCodigo", "NivelConsistencia", "Data", "TipoMedicaoChuvas", "Maxima", *names]
    return "Estação inventada\n\n" + ";".join(header) + "\n" + "".join(";".join(line) + ";\n" for line in lines)


def environment_agency(seconds, rows):
    measure = f"http://example.org/id/measures/ab-12-rainfall-t-{seconds}-mm-qualified"
    return "measure,dateTime,date,value,completeness,quality,qcode\n" + "".join(
        f"{measure},2001-02-{at}:00,2001-02-{at[:2]},{rest},\n" for at, rest in rows
    )


def noaa_hourly(*rows):
    return "STATION,STATION_NAME,ELEVATION,LATITUDE,LONGITUDE,DATE,HPCP,Measurement Flag,Quality Flag\n" + "".join(
        f"COOP:999901,TEST DAM ZZ US,12.5,40.5,-90.25,{row}\n" for row in rows
    )


ECAD_TITLE = "EUROPEAN CLIMATE ASSESSMENT & DATASET (ECA&D), made up\n\n"
HOBO = (
    '"Plot Title: Weir"\n"#","Date Time, GMT-05:00","Temp, °C (LGR S/N: 77)","{} (LGR S/N: 77)","End Of File"\n'
    "1,02/13/01 06:58:00 AM,3.1,{},,Details\n2,02/13/01 07:04:59 AM,,{},\n3,02/13/01 07:05:01 AM,,{},\n"
    "4,02/13/01 07:09:30 AM,,{},\n5,02/13/01 07:12:00 AM,3.4,,\n6,02/13/01 07:19:00 AM,,,Logged\n"
)

SAMPLES |= {
    "ghcn_older_order": "STATION,STATION_NAME,LATITUDE,LONGITUDE,DATE,"
    + ",".join(f"{name},Measurement Flag,Quality Flag,Source Flag" for name in ("MDPR", "DAPR", "PRCP", "TMAX"))
    + "\n"
    + "".join(
        f"GHCND:ZZC00000001,TEST ZZ,unknown,unknown,200102{row},7,5.5, ,X,7\n"
        for row in (
            "01,-9999, , , ,-9999, , , ,25.4, , ",
            "02,-9999, , , ,-9999, , , ,0.0,T, ",
            "03,-9999, , , ,-9999, , , ,990.6, ,O",
            "04,-9999, , , ,-9999, , , ,0.0,P, ",
            "05,-9999, , , ,-9999, , , ,-9999, , ",
            "07,76.2, , ,7,3, , ,7,0.0, , ",
        )
    ),
    "dwd_ten_minutes": "STATIONS_ID;MESS_DATUM;  QN;RWS_DAU_10;RWS_10;eor\n 77;200102012310;  3;  4;  0.25;eor\n",
    "ecad": ECAD_TITLE
    + "The series of station NOWHERE, TEST (STAID: 9901).\n\n SOUID,    DATE,   RR, Q_RR\n"
    + "".join(f"100001,200102{row}\n" for row in ("01,   47,    0", "02,-9999,    9", "03,  900,    1")),
    "ecad_stations": ECAD_TITLE + "STAID,STANAME     ,CN,      LAT,       LON,HGHT\n\n"
    " 9901,TEST, UPPER ,ZZ,+51:30:00,-000:15:00,   25\n",
    "eccc": eccc([(1, "4.2", ""), (2, "0.0", "C"), (3, "0.0", "L"), (4, "30.0", "F"), (5, "", "M"), (6, "0.0", "T")]),
    "eccc_hourly": '"Climate ID","Date/Time (LST)","Year","Month","Day","Time (LST)","Temp Flag",'
    '"Precip. Amount (mm)"\n'
    '"999X001","2001-02-01 23:00","2001","02","01","23:00","","0.4"\n',
    "eccc_idf": "   Short Duration Rainfall Intensity-Duration-Frequency Data\n=====\n"
    " TEST LAKE A      ZZ     999X001\n (composite)\n"
    " Latitude:  55 30'N    Longitude: 100 15'W    Elevation/Altitude: 32         m\n"
    " Years/Années :  1990 - 1991\n\nTable 1 : Annual Maximum (mm)\n   Year  5 min    1 h\n  Année\n"
    "   1990    8.5   20.5\n   1991  -99.9   31.0\n  -------\n   Mean    8.5   25.8\n   1990  5 min  8.5\n",
    "environment_agency": environment_agency(
        86400, [("01T09:00", "3.2,,Good"), ("02T09:00", "5.0,Complete,Suspect"), ("03T09:00", "0,,Missing")]
    ),
    "environment_agency_fine": environment_agency(900, [("01T09:15", "0.2,,Unchecked")]),
    "gsdr": "Station ID: ZZ_001\nOriginal Station Name: NA\nLatitude: 50.5\nLongitude: 8.25\n"
    "Start datetime: 2001020122\nElevation: 590m\nNumber of records: 3\nNew Timestep: 1hr\nNew Units: mm\n"
    "No data value: -99\nOther: \n0.3\n-99\n0\n",
    "hidroweb": hidroweb(
        ("1", "01/02/2001", {1: ("9,9", "1"), 5: ("1,5", "3")}),
        ("2", "01/02/2001", {1: ("4,2", "1"), 4: ("30,0", "4")}),
    ),
    "hobo": HOBO.format("Rain, mm", "0.00", "0.20", "0.40", "0.60"),
    "met_norway": "Navn;Stasjon;Tid(norsk normaltid);Snødybde;Nedbør (døgn)\nTest;SN99901;01.02.2001;73;6,8\n"
    "Test;SN99901;02.02.2001;70;-\nTest;SN99901;03.02.2001;70;-1\nOppdiktede data;;;;\n",
    "met_norway_hourly": "Name;Station;Time(norwegian mean time);Precipitation (1 h)\n"
    "Test;SN99901;01.02.2001 12:00;0.4\n",
    "meteo_france": "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR;TN;QTN\n"
    "9999001;ESSAI;48.5;7.25;1065;20010201;5.2;1;-0.1;2\n9999001;ESSAI;48.5;7.25;1065;20010202;80.0;2;;\n",
    "meteo_france_hourly": "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJHH;RR1;QRR1\n"
    "09999001;ESSAI;48.5;7.25;1065;2001020123;0.4;9\n",
    "noaa_hourly": noaa_hourly(
        "20010201 01:00,0.00,g, ",
        "20010201 03:00,0.10, , ",
        "20010201 04:00,999.99,[, ",
        "20010201 06:00,999.99,], ",
        "20010201 08:00,999.99,a, ",
        "20010201 10:00,1.00,A, ",
        "20010201 11:00,9.00, ,R",
        "20010201 13:00,0.00,T, ",
    ),
    "swmm": "; made up\nSTA1  2001 2 1 22 0  0.5\nSTA1  2001 2 2 0 0  0.1\n",
    "hobo_counts": HOBO.format("Event, units", "0.00", "1.00", "2.00", "3.00"),
}
OPTIONS = {"swmm": {"units": "in", "step_hours": 1}, "hobo_counts": {"tip_mm": 0.2}}
"""What those files cannot say themselves."""
