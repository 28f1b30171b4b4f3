using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Joins a region's counts with its parameters and inputs from other files.</summary>
/// <param name="sources">The first that has a value gives it.</param>
/// <param name="setByGrid">The parameters that a region can do without.</param>
internal sealed partial class RegionBuilder(
    ModelDefinition model,
    FitWindow window,
    IReadOnlyList<IParameterSource> sources,
    IReadOnlyList<InputSource> inputs,
    IReadOnlySet<string> setByGrid)
{
    private readonly bool equationsNeedFirstCount = model.Lets.Select(let => let.Formula)
        .Concat(model.States.SelectMany(state => new[] { state.Initial, state.Change }))
        .Concat(model.Outputs.SelectMany(output => new[] { output.Value, output.Initial ?? "" }))
        .Any(FirstCount().IsMatch);

    /// <exception cref="CannotFitException">Something that the fit needs is missing.</exception>
    public Region Build(ChosenRegion candidate)
    {
        var named = candidate.Named;
        var ownWindow = window with { Start = named?.Start ?? window.Start, End = named?.End ?? window.End };
        var region = ownWindow.ToRegion(candidate.Name, candidate.Series);
        var settings = new List<Setting>();
        foreach (var parameter in model.Parameters.Where(parameter => named?.Sets.Contains(parameter.Name) != true))
        {
            if (ValueOf(parameter, candidate, region.Start) is { } value)
            {
                settings.Add(new(parameter.Name, [value]));
            }
        }

        // The engine has more exact advice for a region that the spec names.
        if (named is null && region.FirstCount is null && (equationsNeedFirstCount || model.Parameters.Any(DefaultsToFirstCount)))
        {
            throw new CannotFitException($"It has no count on day 0, {region.Start.Iso()}, from which the model starts.");
        }

        var lastDay = region.Start.AddDays(region.Observations[^1].Day);
        var series = inputs.Select(input => input.For(candidate.Area, region.Start, lastDay)).ToList();
        return region with
        {
            Settings = settings,
            Inputs = [.. series.Select(each => each.Series)],
            Warnings = [.. region.Warnings, .. series.Select(each => each.Warning).OfType<string>()],
        };

        bool DefaultsToFirstCount(Parameter parameter) => FirstCount().IsMatch(parameter.Default ?? "")
            && !setByGrid.Contains(parameter.Name) && !settings.Exists(setting => setting.Parameter == parameter.Name);
    }

    [GeneratedRegex(@"\bfirst_count\b")]
    private static partial Regex FirstCount();

    private double? ValueOf(Parameter parameter, ChosenRegion candidate, DateOnly start)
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

        var value = isDate ? (number - start.DayNumber) * model.DayLength : number;
        return value < parameter.Min || value > parameter.Max || value <= parameter.Above || value >= parameter.Below
            ? throw new CannotFitException($"Its {name}, {Amount(value)}, is outside the bounds that the model sets.")
            : value;
    }
}
