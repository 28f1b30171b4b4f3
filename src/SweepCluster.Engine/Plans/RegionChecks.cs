using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Plans;

/// <summary>Checks the data that a region carries.</summary>
internal static class RegionChecks
{
    public static void Check(Region region, int index, Job job, Model model)
    {
        var (place, name) = (new JobPlace(JobPart.Region) { Index = index }, region.Name);
        Require.That(region.Observations.Count > 0, place, $"{name} has no counts to fit.");
        Require.That(double.IsFinite(region.FirstCount ?? 0), place, $"The first count of {name} is not a finite number.");
        if (region.Start.DayNumber < Limits.Days || region.Start.DayNumber > DateOnly.MaxValue.DayNumber - 2 * Limits.Days)
        {
            throw new JobException(
                place with { Key = "start" }, $"{name} starts in the year {region.Start.Year}, too near an end of the calendar.");
        }

        var before = -1;
        foreach (var (day, count, span) in region.Observations)
        {
            var fault = day > Limits.Days ? $"is past the limit of {Limits.Days:N0} days"
                : span < 1 || (long)day - span < before ? "is out of order, or spans days before day 0 or of another count"
                : !double.IsFinite(count) ? "is not a finite number"
                : null;
            before = fault is null ? day : throw new JobException(place, $"The count of {name} on day {day} {fault}.");
        }

        foreach (var survey in region.Surveys)
        {
            CheckSurvey(survey, region, place with { Key = "surveys" }, model);
        }

        foreach (var (number, projection) in job.Projections.Index())
        {
            Require.That(
                projection.Until.DayNumber - region.Start.DayNumber <= Limits.Days,
                new(JobPart.Projection, Key: "until") { Index = number },
                $"A projection may end {Limits.Days:N0} days after the start of {name} at most.");
        }
    }

    /// <summary>The values of the model's inputs, in its order.</summary>
    public static IReadOnlyList<double>[] InputsInOrder(IReadOnlyList<InputSeries> given, Model model, JobPlace place, string owner)
    {
        string[] wanted = [.. model.Definition.Inputs.Select(input => input.Name)];
        Require.Distinct(given.Select(input => input.Name), (_, _) => place, "input");
        foreach (var (name, values) in given)
        {
            Require.That(wanted.Contains(name), place, $"The model has no input '{name}'.{Suggestion.For(name, wanted)}");
            Require.That(
                values.Count > 0 && values.All(double.IsFinite),
                place,
                $"The input '{name}' of {owner} needs a finite number for each day.");
        }

        return Array.ConvertAll(wanted, name => given.FirstOrDefault(input => input.Name == name)?.Values
            ?? throw new JobException(place, $"The model needs the data series '{name}', and {owner} has none."));
    }

    private static void CheckSurvey(Survey survey, Region region, JobPlace place, Model model)
    {
        Require.Text(survey.Source, place);
        Require.That(
            model.Definition.Roles.Infected is not null,
            place,
            "A survey is compared with the share ever infected, and the model does not say which output that is.");
        Require.That(
            survey.Low >= 0 && survey.Low <= survey.Share && survey.Share <= survey.High && survey.High <= 1,
            place,
            "A survey's share must lie within its interval, and both between 0 and 1: write 5 % as 0.05.");
        Require.That(
            survey.Date.DayNumber - region.Start.DayNumber is >= 0 and <= Limits.Days,
            place,
            $"A survey must be from day 0 of {region.Name}, {region.Start:yyyy-MM-dd}, or the {Limits.Days:N0} days after it.");
    }
}
