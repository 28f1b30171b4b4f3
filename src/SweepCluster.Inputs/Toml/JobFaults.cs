using SweepCluster.Engine.Jobs;

namespace SweepCluster.Inputs.Toml;

internal static class JobFaults
{
    /// <summary>
    /// Places a fault that the engine found by following keys into a section. A key that the file leaves out is passed
    /// over, so the short form <c>gamma = "..."</c> stands for its <c>default</c>.
    /// </summary>
    public static InputException Locate(this TomlSection section, JobException fault, params string?[] keys)
    {
        TomlValue? found = null;
        foreach (var key in keys.OfType<string>())
        {
            if (found is null or { Kind: TomlKind.Section })
            {
                found = (found?.AsSection() ?? section).Find(key) ?? found;
            }
        }

        return (found, fault.Place.Offset) switch
        {
            (null, _) => section.Error(fault.Message),
            ({ Kind: TomlKind.Text or TomlKind.Number }, { } offset) => found.ErrorInText(offset, fault.Message),
            _ => found.KeyError(fault.Message),
        };
    }
}
