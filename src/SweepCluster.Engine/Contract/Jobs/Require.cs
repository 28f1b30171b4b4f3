using System.Diagnostics.CodeAnalysis;

namespace SweepCluster.Engine.Jobs;

/// <summary>The checks that many parts of a job share. Each throws <see cref="JobException"/>.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool holds, JobPlace place, string otherwise)
    {
        if (!holds)
        {
            throw new JobException(place, otherwise);
        }
    }

    public static void Between(long value, long least, long most, JobPlace place) =>
        That(value >= least && value <= most, place, $"{place.Key} must be from {least:N0} to {most:N0}, not {value:N0}.");

    public static void Level(double level, JobPlace place) =>
        That(level is > 0 and < 1, place, $"{place.Key} must lie between 0 and 1, as 0.95 does. It is {level}.");

    public static void Name(string name, JobPlace place) => That(
        !string.IsNullOrWhiteSpace(name) && name.Length <= Limits.NameLength,
        place,
        $"A name must have from 1 to {Limits.NameLength} characters.");

    /// <summary>Checks the names of a job's regions, scenarios or projections, which must all differ.</summary>
    public static void Names(IEnumerable<string> names, JobPart part, string what)
    {
        JobPlace Place(int index) => new(part, Key: "name") { Index = index };

        foreach (var (index, name) in names.Index())
        {
            Name(name, Place(index));
        }

        Distinct(names, (index, _) => Place(index), what);
    }

    public static void Text(string text, JobPlace place) =>
        That(text.Length <= Limits.TextLength, place, $"A text may have {Limits.TextLength:N0} characters at most.");

    /// <summary>Refuses the second of any two equal names.</summary>
    public static void Distinct(IEnumerable<string> names, Func<int, string, JobPlace> place, string what)
    {
        var seen = new HashSet<string>();
        foreach (var (index, name) in names.Index())
        {
            if (!seen.Add(name))
            {
                throw new JobException(place(index, name), $"The {what} '{name}' is given twice.");
            }
        }
    }
}
