using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks what a region carries beside its measurements: its start, inputs and surveys.</summary>
internal static class RegionChecks
{
    public static void Check(Region region, JobPlace place, Job job, Model model)
    {
        Require.That(double.IsFinite(region.FirstCount ?? 0), place, $"The first count of {region.Name} is not a finite number.");
        ProjectionChecks.CheckTimes(job.Projections, region);
        if (region.IsNumbered)
        {
            CheckNeedsNoDates(region, place, job);
            return;
        }

        Require.That(
            region.Start.DayNumber >= Limits.Days && region.Start.DayNumber <= DateOnly.MaxValue.DayNumber - 2 * Limits.Days,
            place with { Key = "start" },
            $"{region.Name} starts in the year {region.Start.Year}, too near an end of the calendar.");
        foreach (var survey in region.Surveys)
        {
            CheckSurvey(survey, region, place with { Key = "surveys" }, model);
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

    private static void CheckNeedsNoDates(Region region, JobPlace place, Job job)
    {
        var cause = $"The times of {region.Name} are numbers and not dates";
        Require.That(
            region.Surveys.Count == 0, place with { Key = "surveys" }, $"{cause}, so fit a survey as a series with the binomial loss.");
        Require.That(job.Fit.ShiftDays == 0, new(JobPart.Fit, Key: "shift_days"), $"{cause}, so they cannot be shifted by days.");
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
