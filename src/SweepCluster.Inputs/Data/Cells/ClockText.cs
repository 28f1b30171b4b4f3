using System.Globalization;
using System.Text.RegularExpressions;

namespace SweepCluster.Inputs.Data.Cells;

/// <summary>Reads the time of day in a cell that <see cref="DateText"/> reads the date of.</summary>
internal static partial class ClockText
{
    private const int Hour = 3600;
    private const int Day = 24 * Hour;

    /// <summary>Seconds after midnight of the cell's date, in UTC if it has a zone. A date alone gives 0.</summary>
    public static double Seconds(string text)
    {
        if (Clock().Match(text) is { Success: true } clock)
        {
            return OfClock(clock);
        }

        if (!double.TryParse(text.Replace(',', '.'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number))
        {
            return 0;
        }

        return number switch
        {
            < 1e5 => (number - DateText.WholeDays(number)) * Day,
            < 1e9 => 0,
            < 1e10 => number % Day,
            _ => number / 1000 % Day,
        };
    }

    private static double OfClock(Match clock)
    {
        double Field(string name) => clock.Groups[name] is { Success: true } group
            ? double.Parse(group.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;

        var hour = clock.Groups["half"].Value.ToUpperInvariant() switch
        {
            "A" => Field("hour") % 12,
            "P" => (Field("hour") % 12) + 12,
            _ => Field("hour"),
        };
        var zone = (Hour * Field("zoneHour")) + (60 * Field("zoneMinute"));
        return (Hour * hour) + (60 * Field("minute")) + Field("second") + (clock.Groups["sign"].Value == "-" ? zone : -zone);
    }

    // The first form is 20200323T143000 or 20200323143000, and the second is any with a colon, or 14h30.
    [GeneratedRegex(
        @"(^[0-9]{8}[T ]?(?<hour>[0-9]{2})(?<minute>[0-9]{2})(?<second>[0-9]{2})"
        + @"|(?<hour>[0-9]{1,2})[:h](?<minute>[0-9]{2})(:(?<second>[0-9]{2}([.,][0-9]+)?))?)"
        + @" ?((?<half>[ap])\.?m\.?)? ?(UTC|GMT)?((?<sign>[+-])(?<zoneHour>[0-9]{2}):?(?<zoneMinute>[0-9]{2})?)?",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Clock();
}
