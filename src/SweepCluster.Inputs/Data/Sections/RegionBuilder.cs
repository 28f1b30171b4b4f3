using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Joins a region's counts with its parameters and inputs from other files.</summary>
/// <param name="sources">The first that has a value gives it.</param>
/// <param name="setByGrid">The parameters that a region can do without.</param>
/// <param name="skipsNamed">Whether a region that the spec names is skipped like any other if it cannot be fitted.</param>
internal sealed partial class RegionBuilder(
    ModelDefinition model,
    RegionValues values,
    IReadOnlyList<IParameterSource> sources,
    IReadOnlyList<InputSource> inputs,
    IReadOnlySet<string> setByGrid,
    bool skipsNamed)
{
    private readonly bool equationsNeedFirstCount = model.Lets.Select(let => let.Formula)
        .Concat(model.States.SelectMany(state => new[] { state.Initial, state.Change }))
        .Concat(model.Transitions.Select(transition => transition.Rate))
        .Concat(model.Outputs.SelectMany(output => new[] { output.Value, output.Initial ?? "" }))
        .Any(FirstCount().IsMatch);

    /// <exception cref="CannotFitException">Something that the fit needs is missing.</exception>
    public Region Build(JoinedRegion candidate)
    {
        var named = candidate.Named;
        var region = values.Of(candidate);
        var settings = new List<Setting>();
        foreach (var parameter in model.Parameters.Where(parameter => named?.Sets.Contains(parameter.Name) != true))
        {
            if (ValueOf(parameter, candidate, region) is { } value)
            {
                settings.Add(new(parameter.Name, [value]));
            }
        }

        // The engine has more exact advice for a region that the spec names.
        if ((named is null || skipsNamed) && region.FirstCount is null
            && (equationsNeedFirstCount || model.Parameters.Any(DefaultsToFirstCount)))
        {
            var when = region.IsNumbered ? "at time 0" : $"on day 0, {region.Start.Iso()}";
            throw new CannotFitException($"It has no count {when}, from which the model starts.");
        }

        if (region.IsNumbered && inputs.Count > 0)
        {
            throw new CannotFitException("Its times are numbers, and the model's inputs are dated. Give its counts dates too.");
        }

        var series = inputs.Select(input => input.For(candidate.Area, region.Start, LastDay(region))).ToList();
        return region with
        {
            Settings = settings,
            Inputs = [.. series.Select(each => each.Series)],
            Warnings = [.. region.Warnings, .. series.Select(each => each.Warning).OfType<string>()],
        };

        bool DefaultsToFirstCount(Parameter parameter) => FirstCount().IsMatch(parameter.Default ?? "")
            && named?.Sets.Contains(parameter.Name) != true
            && !setByGrid.Contains(parameter.Name) && !settings.Exists(setting => setting.Parameter == parameter.Name);
    }

    private static DateOnly LastDay(Region region) => region.Start.AddDays(
        region.Observations is [.., var last] ? last.Day : (int)region.Measurements.SelectMany(list => list).Max(one => one.Time));

    [GeneratedRegex(@"\bfirst_count\b")]
    private static partial Regex FirstCount();

    private double? ValueOf(Parameter parameter, JoinedRegion candidate, Region region)
    {
        var name = parameter.Name;
        var offering = sources.Where(source => source.Parameters.Contains(name)).ToList();
        var found = offering.Select(source => source.Find(candidate.Area, name)).FirstOrDefault(value => value is not null);
        if (found is not var (number, isDate))
        {
            return offering.Count > 0 && parameter.Default is null && !setByGrid.Contains(name)
                ? throw new CannotFitException($"No file gives its {name}.")
                : null;
        }

        if (isDate && region.IsNumbered)
        {
            throw new CannotFitException($"Its times are numbers, so its {name} cannot be a date.");
        }

        var value = isDate ? (number - region.Start.DayNumber) * model.DayLength : number;
        return value < parameter.Min || value > parameter.Max || value <= parameter.Above || value >= parameter.Below
            ? throw new CannotFitException($"Its {name}, {Amount(value)}, is outside the bounds that the model sets.")
            : value;
    }
}
