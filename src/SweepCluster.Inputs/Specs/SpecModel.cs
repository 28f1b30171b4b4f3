using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>The model that a spec names.</summary>
/// <param name="Source">Null for a built-in model.</param>
/// <param name="Definition">The file's model, with what the spec changes in it.</param>
internal sealed record SpecModel(ModelFile File, InputFile? Source, ModelDefinition Definition)
{
    public static SpecModel Read(TomlSection root)
    {
        var (file, source) = Open(root.Require("model", "\"sir-unrecorded\""));
        var model = root.Section("integration") is { } integration ? WithIntegration(file.Definition, integration) : file.Definition;
        var needsDispersion = FitSections.Fit(root.Section("fit")).Loss == LossKind.NegativeBinomial;
        return new(file, source, needsDispersion ? WithDispersion(model) : model);
    }

    private static (ModelFile File, InputFile? Source) Open(TomlValue named)
    {
        var name = named.AsText().Trim();
        if (BuiltInModels.Find(name) is { } builtIn)
        {
            return (BuiltInModels.File(builtIn), null);
        }

        if (name.AsSpan().IndexOfAny("./\\") < 0 && !named.CanName(name))
        {
            var hint = named.CanName($"{name}.toml")
                ? $" Did you mean '{name}.toml'?"
                : Suggestion.For(name, BuiltInModels.Names);
            throw named.Error(
                $"There is no built-in model '{name}'.{hint} Name a model file, or one of: {string.Join(", ", BuiltInModels.Names)}.");
        }

        var text = TextFile.Read(named.AsPath());
        return (ModelFile.Parse(text.Path, text.Text), new(text.Path, text.Sha256));
    }

    private static ModelDefinition WithIntegration(ModelDefinition model, TomlSection keys)
    {
        if (model.Time == TimeKind.Discrete)
        {
            throw keys.Error($"The model {model.Name} is discrete and steps one day at a time. Remove [integration].");
        }

        if (model.WarmUp is null && keys.Find("warm_up_steps") is { } stray)
        {
            throw stray.KeyError($"The model {model.Name} has no warm-up. Remove 'warm_up_steps'.");
        }

        keys.Allow("step", "warm_up_steps");
        return model with
        {
            Step = keys.Find("step")?.AsNumber() ?? model.Step,
            WarmUpSteps = keys.Find("warm_up_steps")?.AsInteger(1, Limits.Steps) ?? model.WarmUpSteps,
        };
    }

    private static ModelDefinition WithDispersion(ModelDefinition model)
    {
        var dispersion = new Parameter(FitOptions.Dispersion)
        {
            Above = 0,
            About = "the variance of a count is mean + mean^2 / dispersion",
        };
        return model.Parameters.Any(parameter => parameter.Name == dispersion.Name)
            ? model
            : model with { Parameters = [.. model.Parameters, dispersion] };
    }
}
