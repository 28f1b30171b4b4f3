using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Settings;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>
/// The settings that say which days a count covers, each with the condition under which it is right. One that contradicts the name of
/// the column of dates is never offered.
/// </summary>
/// <param name="edge">Which day of its period each date is, if that is known.</param>
internal sealed class SpanAdvice(DataSettings settings, Edge? edge)
{
    public string Daily => $"{Counts("daily")} if each is one day's";

    public string Current => $"{Counts("current")} if each is a measurement or a level, such as patients in bed";

    public string Monthly => $"{Counts("monthly")} if each is of the calendar month of its date";

    public IEnumerable<string> Weekly => ByEdge(
        $"{Counts("week-ending")} if each is of the week that ends on its date",
        $"{Counts("week-starting")} if each is of the week that starts on its date");

    public IEnumerable<string> Uneven => ByEdge(
        $"{Counts("new")} if each covers the days after the row before, up to its own date",
        $"{Counts("period-starting")} if each covers the days from its own date until the next row");

    /// <summary>Offers as one phrase. They hold commas, so semicolons divide them.</summary>
    public static string Either(IReadOnlyList<string> offers) =>
        offers is [var only] ? only : $"{string.Join("; ", offers.SkipLast(1))}; or {offers[^1]}";

    public string Counts(string kind) => settings.AsTyped("counts", kind);

    private string[] ByEdge(string ifLast, string ifFirst) => edge switch
    {
        Edge.First => [ifFirst],
        Edge.Last => [ifLast],
        _ => [ifLast, ifFirst],
    };
}
