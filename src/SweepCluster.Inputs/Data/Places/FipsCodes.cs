namespace SweepCluster.Inputs.Data.Places;

/// <summary>The two-digit FIPS codes of the states and territories of the United States. Forecast hubs call the whole country US.</summary>
internal static class FipsCodes
{
    private const string Country = "US";

    /// <summary>Each postal abbreviation, and then its code.</summary>
    private const string States =
        "AL01 AK02 AZ04 AR05 CA06 CO08 CT09 DE10 DC11 FL12 GA13 HI15 ID16 IL17 IN18 IA19 KS20 KY21 LA22 ME23 MD24 MA25 MI26 MN27 MS28 "
        + "MO29 MT30 NE31 NV32 NH33 NJ34 NM35 NY36 NC37 ND38 OH39 OK40 OR41 PA42 RI44 SC45 SD46 TN47 TX48 UT49 VT50 VA51 WA53 WV54 WI55 "
        + "WY56";

    private const string Territories = "AS60 GU66 MP69 PR72 VI78";

    /// <summary>By ISO 3166 code, under which a territory is a country.</summary>
    private static readonly Dictionary<string, string> Codes = States.Split(' ').Select(state => $"{Country}-{state}")
        .Concat(Territories.Split(' '))
        .Append(Country + Country)
        .ToDictionary(entry => entry[..^2], entry => entry[^2..]);

    /// <param name="name">A name such as "Ohio" or "Ohio, US", a postal abbreviation, or the code itself.</param>
    public static string? Of(string name)
    {
        if (name.Split(',', StringSplitOptions.TrimEntries) is [var state, var country] && KnownPlaces.AreSame(country, Country))
        {
            return Of(state);
        }

        var padded = name.PadLeft(2, '0');
        return Codes.ContainsValue(padded)
            ? padded
            : KnownPlaces.Find(name).Select(place => Codes.GetValueOrDefault(place.Code)).FirstOrDefault(code => code is not null);
    }
}
