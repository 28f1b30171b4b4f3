using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Settings;

namespace SweepCluster.Inputs.Data.Cells;

/// <summary>A cell as a day number in each order of day, month and year, or 0 where that order makes no date of it.</summary>
/// <param name="IsFixed">The spelling shows the order, as 2020-03-01 and 1 March 2020 do.</param>
internal readonly partial record struct DateText(int DayFirst, int MonthFirst, int YearFirst, bool IsFixed = false)
{
    private const int LongestDate = 64;

    /// <summary>Two-digit years below this are in the 2000s, as in POSIX.</summary>
    private const int Pivot = 69;

    private static readonly int UnixEpoch = new DateOnly(1970, 1, 1).DayNumber;

    /// <summary>The date whose serial number is 0, except in a workbook with the 1904 date system.</summary>
    public static DateOnly UsualEpoch => new(1899, 12, 30);

    public bool IsDate => (DayFirst | MonthFirst | YearFirst) != 0;

    public int In(DateOrder order) => order == DateOrder.DayFirst ? DayFirst : order == DateOrder.MonthFirst ? MonthFirst : YearFirst;

    /// <summary>A spreadsheet's serial without its time of day. Arithmetic can leave midnight a hair short.</summary>
    public static int WholeDays(double serial) => (int)Math.Floor(serial + 1e-6);

    public static DateText Of(long year, long month, long day) => Fixed(Day(year, month, day));

    /// <summary>The last day of a week, which stands for it.</summary>
    public static DateText OfWeek(long year, long week, WeekSystem system)
    {
        if (Day(year, 1, 1) == 0 || week < 1)
        {
            return default;
        }

        var start = FirstWeekStart((int)year, system) + (7 * (week - 1));
        return start < FirstWeekStart((int)year + 1, system) ? Fixed((int)start + 6) : default;
    }

    /// <summary>The last day of a month, which stands for it.</summary>
    public static DateText OfMonth(long year, long month) =>
        Day(year, month, 1) > 0 ? Of(year, month, DateTime.DaysInMonth((int)year, (int)month)) : default;

    public static int FullYear(int twoDigits) => twoDigits + (twoDigits < Pivot ? 2000 : 1900);

    /// <summary>Whether the text is a date and could not as well be a count, as a spreadsheet's serial could.</summary>
    public static bool IsSpelt(ReadOnlySpan<char> text) => !NumberText.Parse(text).IsNumber && Parse(text).IsDate;

    /// <summary>Whether the text is a time in UTC, or in seconds or milliseconds from 1970, on a whole or half hour after noon.</summary>
    public static bool IsLateHourInUtc(string text) => text.Length >= 10 && NumberText.IsPlain(text, out var number)
        ? text.Length < 14 && (text.Length == 10 ? number : number / 1000) % 86_400 is > 12 * 3600 and var second && second % 1800 == 0
        : LateHour().IsMatch(text);

    /// <summary>A timestamp gives its date as it is written, whatever its time zone.</summary>
    /// <param name="epoch">The date whose serial number is 0, if it is not the usual one.</param>
    public static DateText Parse(ReadOnlySpan<char> text, DateOnly? epoch = null)
    {
        // R puts an X before a column name that starts with a digit.
        text = text is ['X' or '\'', >= '0' and <= '9', ..] ? text[1..] : text;
        if (text.Length is < 5 or > LongestDate)
        {
            return default;
        }

        var digits = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length;
        return digits >= 5 ? FromNumber(text[..digits], text[digits..], epoch ?? UsualEpoch) : FromFields(text);
    }

    private static DateText FromNumber(ReadOnlySpan<char> digits, ReadOnlySpan<char> rest, DateOnly epoch)
    {
        var fraction = 0.0;
        var isNumber = rest.IsEmpty || (rest[0] is '.' or ',' && double.TryParse(
            $"0.{rest[1..]}", NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out fraction));
        if (!NumberText.IsPlain(digits, out var n) || !(isNumber || (digits.Length == 8 && rest is ['T' or ' ', >= '0' and <= '9', ..])))
        {
            return default;
        }

        return digits.Length switch
        {
            5 when n is >= 20_000 and < 73_000 => Fixed(epoch.DayNumber + WholeDays(n + fraction)),
            8 when Day(n / 10_000, n / 100 % 100, n % 100) is > 0 and var day && n >= 18_000_000 => Fixed(day),
            8 => new(Day(n % 10_000, n / 10_000 % 100, n / 1_000_000), Day(n % 10_000, n / 1_000_000, n / 10_000 % 100), 0),
            10 when n is >= 1_000_000_000 and < 2_000_000_000 => Fixed(UnixEpoch + (int)(n / 86_400)),
            11 or 12 when n % 86_400_000 == 0 => Fixed(UnixEpoch + (int)(n / 86_400_000)),
            13 when n is >= 1_000_000_000_000 and < 2_000_000_000_000 => Fixed(UnixEpoch + (int)(n / 86_400_000)),
            14 => Of(n / 10_000_000_000, n / 100_000_000 % 100, n / 1_000_000 % 100),
            _ => default,
        };
    }

    private static DateText FromFields(ReadOnlySpan<char> text)
    {
        Span<Field> fields = stackalloc Field[3];
        var count = 0;
        var month = 0;
        var at = 0;
        while (at < text.Length && count + Math.Sign(month) < 3)
        {
            var start = at++;
            var isDigit = char.IsAsciiDigit(text[start]);
            if (!isDigit && !char.IsLetter(text[start]))
            {
                continue;
            }

            while (at < text.Length && (isDigit ? char.IsAsciiDigit(text[at]) : char.IsLetter(text[at])))
            {
                at++;
            }

            var word = text[start..at];
            if (text[at..] is [':', ..])
            {
                // Only in "Sun Mar 1 00:00:00 UTC 2020" does the time come before the year.
                return isDigit && count == 1 && month > 0 && text[^5] == ' ' && NumberText.IsPlain(text[^4..], out var year)
                    ? Of(year, month, fields[0].Value)
                    : default;
            }

            if (isDigit && word.Length <= 4 && NumberText.IsPlain(word, out var value))
            {
                fields[count++] = new((int)value, word.Length);
            }
            else if (word is "W" or "w" && count == 1 && fields[0].Digits == 4)
            {
                return NumberText.IsPlain(text[at..], out var week) ? OfWeek(fields[0].Value, week, WeekSystem.Iso) : default;
            }
            else if (!isDigit && DateWords.Meaning(word) is { } meaning && (meaning == 0 || month == 0))
            {
                month += meaning;
            }
            else
            {
                return default;
            }
        }

        return count + Math.Sign(month) < 3 || !IsTime(text[at..]) ? default
            : month == 0 ? InAnyOrder(fields[0], fields[1], fields[2])
            : fields[0].Digits == 4 ? Of(fields[0].Value, month, fields[1].Value)
            : Of(fields[1].Year, month, fields[0].Value);
    }

    private static DateText InAnyOrder(Field a, Field b, Field c) => a.Digits == 4
        ? Of(a.Value, b.Value, c.Value)
        : new(Day(c.Year, b.Value, a.Value), Day(c.Year, a.Value, b.Value), c.Digits <= 2 ? Day(a.Year, b.Value, c.Value) : 0);

    /// <summary>Whether what follows a date leaves it one date: nothing, a time, a zone or a weekday, but not "to 7 March".</summary>
    private static bool IsTime(ReadOnlySpan<char> rest)
    {
        rest = rest.Trim(" ,.()_日일");
        var time = rest.StartsWith("at ") ? rest[3..] : rest.TrimStart("Tt:+-");
        return rest is "" or "Z" or "UTC" or "GMT"
            || time is [>= '0' and <= '9', ':', ..] or [>= '0' and <= '9', >= '0' and <= '9', ':' or 'h', ..]
            || (char.IsLetter(rest[0]) && !rest.ContainsAnyInRange('0', '9') && DateWords.Meaning(rest) == 0);
    }

    /// <summary>The first week with four days in the year is the one that has 4 January.</summary>
    private static int FirstWeekStart(int year, WeekSystem system)
    {
        var fourth = new DateOnly(year, 1, 4);
        var firstDay = system == WeekSystem.Iso ? DayOfWeek.Monday : DayOfWeek.Sunday;
        return fourth.DayNumber - ((fourth.DayOfWeek - firstDay + 7) % 7);
    }

    [GeneratedRegex(@"[T ](1[3-9]|2[0-3]):[03]0(:00(\.0+)?)? ?(Z|UTC|\+00(:?00)?)$")]
    private static partial Regex LateHour();

    private static DateText Fixed(int day) => new(day, day, day, IsFixed: true);

    private static int Day(long year, long month, long day) =>
        year is >= 1500 and < 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth((int)year, (int)month)
            ? new DateOnly((int)year, (int)month, (int)day).DayNumber
            : 0;

    private readonly record struct Field(int Value, int Digits)
    {
        public int Year => Digits == 2 ? FullYear(Value) : Value;
    }
}
