using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks what a random job asks for.</summary>
internal static class RandomChecks
{
    public static void Check(Job job, RandomOptions random, Model model)
    {
        static JobPlace At(string? key) => new(JobPart.Random, Key: key);

        Require.That(
            model.HasDraws || model.Transitions.Count > 0,
            At(null),
            $"The model {job.Model.Name} has no transitions and no draw, so nothing in it is random. "
            + "Write its changes under [transitions], or remove [random].");
        Require.That(
            random.Step is null || model.IsContinuous,
            At("step"),
            $"The model {job.Model.Name} is discrete and takes whole steps. Remove step.");
        Require.That(random.Step is null or > 0 and < double.PositiveInfinity, At("step"), "The step must be a number above 0.");
        Require.Between(random.Particles ?? 2, 2, Limits.Particles, At("particles"));
        Require.Between(random.Repeats ?? 1, 1, Limits.Repeats, At("repeats"));
        Require.Between(random.Runs, 1, Limits.Runs, At("runs"));
        Require.That(
            model.WarmUp is null,
            new(JobPart.Model, Key: "warm_up"),
            "A random model cannot have a warm_up, nor an output with a delay. Start it at time 0, and estimate its initial states.");
        Require.That(
            job.Bootstrap is null,
            new(JobPart.Bootstrap),
            "A bootstrap turns the residuals about one curve, and a random model has no such curve. Remove [bootstrap]: "
            + "the intervals of [estimate] allow for chance.");

        // Named priors are refused at their own line, by PriorChecks.
        Require.That(
            job.Posterior is null || job.IsBayesian,
            new(JobPart.Posterior),
            "A random model cannot have priors or a posterior. Remove [posterior], and use the intervals of [estimate].");
        if (job.Simulation is null)
        {
            CheckLosses(job);
        }
    }

    /// <summary>A level sees only what the last step of a row has drawn, which is far noisier than the row's count.</summary>
    public static void CheckFitted(Series output, Model model)
    {
        var names = model.WithLets([output.Value]).SelectMany(part => part.Names);
        var transition = names.FirstOrDefault(name => model.IsTransition(name.Text));
        Require.That(
            transition is null || output.IsFlow || !model.IsContinuous,
            output.Value.Place,
            $"{output.Name} is a level that names the transition {transition?.Text}, so in a random fit it would count only the last step "
            + $"before each observation. Make it a flow, which counts them all: {{ value = \"{transition?.Text}\", initial = 0 }}.");
    }

    private static void CheckLosses(Job job)
    {
        const string Cause = "A random model is fitted by its likelihood, so the loss cannot be the RMS, which is the default. "
            + "Set loss to another, such as \"negative-binomial\" or \"poisson\".";
        Require.That(job.Series.Count > 0 || job.Fit.Loss != LossKind.Rms, new(JobPart.Fit, Key: "loss"), Cause);
        foreach (var (index, series) in job.Series.Index())
        {
            Require.That(series.Loss != LossKind.Rms, new(JobPart.Series, Key: "loss") { Index = index }, Cause);
        }
    }
}
