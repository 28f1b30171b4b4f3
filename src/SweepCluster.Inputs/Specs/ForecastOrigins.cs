using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>origins</c> of <c>[forecast]</c>: one, a list or a range.</summary>
/// <param name="areDates">Whether the data's times are dates, and not numbers.</param>
internal sealed class ForecastOrigins(bool areDates)
{
    /// <summary>From the earliest.</summary>
    /// <param name="outcomes">They give a range its step, if it has none.</param>
    public List<Moment> Read(TomlValue entry, IReadOnlyList<Outcomes> outcomes) =>
        entry.Kind == TomlKind.Section ? Range(entry, outcomes) : Listed(entry);

    private static InputException TooMany(TomlValue entry) =>
        entry.Error($"A back-test may have {Limits.Origins:N0} origins at most, and this has more. Use fewer, or a longer step.");

    /// <summary>The commonest gap in the longest record of the first series that has any.</summary>
    private static double StepOfData(TomlSection range, IReadOnlyList<Outcomes> outcomes)
    {
        var times = outcomes.Select(one => (one.Series, Times: one.Values.Select(value => value.Date.Number).Distinct().ToList()))
            .Where(one => one.Times.Count > 1)
            .OrderBy(one => (one.Series, -one.Times.Count))
            .Select(one => one.Times)
            .FirstOrDefault() ?? throw range.Error("The data are too few to have a step. Give one, as in step = 7.");
        return RegionOutcomes.UsualSpan(times.Zip(times.Skip(1), (before, after) => Math.Round(after - before, 9)));
    }

    /// <summary>The same day of each month, or the last of each if the first is a last.</summary>
    private static IEnumerable<Moment> Monthly(DateOnly from, DateOnly to)
    {
        var months = (12 * (to.Year - from.Year)) + to.Month - from.Month;
        var isLastDay = from.Day == DateTime.DaysInMonth(from.Year, from.Month);
        return Enumerable.Range(0, months + 1)
            .Select(from.AddMonths)
            .Select(date => isLastDay ? new(date.Year, date.Month, DateTime.DaysInMonth(date.Year, date.Month)) : date)
            .Where(date => date <= to)
            .Select(Moment.On);
    }

    private List<Moment> Listed(TomlValue entry)
    {
        var origins = new HashSet<Moment>();
        foreach (var item in entry.AsList())
        {
            if (!origins.Add(One(item)))
            {
                throw item.Error($"The origin {One(item)} is given twice. Remove one.");
            }
        }

        return origins.Count switch
        {
            0 => throw entry.Error("'origins' is empty. List some, or remove it to forecast from the last observation."),
            > Limits.Origins => throw TooMany(entry),
            _ => [.. origins.OrderBy(origin => origin.Number)],
        };
    }

    private List<Moment> Range(TomlValue entry, IReadOnlyList<Outcomes> outcomes)
    {
        var range = entry.AsSection().Allow("from", "to", "step");
        var from = One(range.Require("from", areDates ? "2023-10-07" : "10"));
        var to = One(range.Require("to", areDates ? "2024-03-30" : "20"));
        if (to.Number < from.Number)
        {
            throw range.Require("to").Error($"The origins end at {to}, before they start at {from}. Swap the two.");
        }

        var given = range.Find("step");
        var step = given is null ? StepOfData(range, outcomes) : Step(given);
        var count = NumberRange.Count(from.Number, to.Number, step);
        if (count > Limits.Origins)
        {
            throw TooMany(entry);
        }

        return given is null && areDates && step is >= 28 and <= 31
            ? [.. Monthly(from.Date!.Value, to.Date!.Value)]
            : [.. NumberRange.Stepped(from.Number, step, (int)count).Select(number => new Moment(number, areDates))];
    }

    private double Step(TomlValue step)
    {
        if (areDates)
        {
            return step.AsInteger(1, Limits.Days);
        }

        return step.AsNumber() > 0 ? step.AsNumber() : throw step.Error("'step' must be above 0.");
    }

    private Moment One(TomlValue value)
    {
        if (areDates)
        {
            return Moment.On(value.AsDate());
        }

        return value.TryDate() is null
            ? Moment.At(value.AsNumber())
            : throw value.Error("The data's times are numbers, so an origin must be a number too, in the model's unit.");
    }
}
