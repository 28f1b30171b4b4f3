using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks settings one by one, before they are laid over each other.</summary>
internal static class SettingChecks
{
    /// <param name="index">The region or scenario whose own they are.</param>
    public static void Check(IReadOnlyList<Setting> settings, Model model, int? index)
    {
        JobPlace Place(string name) => new(JobPart.Setting, name) { Index = index };

        Require.Distinct(settings.Select(setting => setting.Parameter), (_, name) => Place(name), "parameter");
        foreach (var (name, values) in settings)
        {
            var place = Place(name);
            var parameter = model.Parameters[model.RequireParameter(name, place)];
            Require.That(values.Count > 0, place, $"{name} has no values. Give a number, a list or a range.");
            Require.That(values.Count <= Limits.AxisValues, place, $"An axis may have {Limits.AxisValues:N0} values at most.");
            Require.That(values.All(double.IsFinite), place, $"Every value of {name} must be a finite number.");

            var seen = new HashSet<double>();
            foreach (var repeated in values.Where(value => !seen.Add(value)))
            {
                throw new JobException(place, $"{name} has the value {repeated} twice.");
            }

            Bound[] bounds = [.. parameter.Bounds()];
            if (!values.Any(value => bounds.All(bound => bound.Allows(value))))
            {
                var found = values.Count == 1 ? $"not {values[0]}" : "and none of its values is";
                throw new JobException(place, $"{name} must be {string.Join(" and ", bounds)}, {found}.");
            }
        }
    }
}
