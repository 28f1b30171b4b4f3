using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Holds a region's antibody surveys against its fitted share ever infected.</summary>
internal static class Surveys
{
    public static IEnumerable<SurveyComparison> Compare(RegionDraft draft)
    {
        var region = draft.Result.Region;
        var model = draft.Job.Model;
        foreach (var survey in region.Surveys)
        {
            var row = draft.Region.IsDaily
                ? survey.Date.DayNumber - region.Start.DayNumber
                : (int)Math.Round(CurveRows.TimeOf(survey.Date, region, model));
            var fitted = draft.Result.Curves.First(curve => curve.Output == model.Roles.Infected).Values[row];
            yield return new(survey, fitted, fitted >= survey.Low && fitted <= survey.High);
        }
    }
}
