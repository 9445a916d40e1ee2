using Microsoft.Extensions.Options;

namespace DistributedMapf.Client;

/// <summary>Validates a class of settings. Each failure is the text of one <see cref="SettingFault"/>.</summary>
internal abstract class SettingsValidator<TSettings> : IValidateOptions<TSettings>
    where TSettings : class
{
    public ValidateOptionsResult Validate(string? name, TSettings options)
    {
        var failures = FindFaults(options).OfType<SettingFault>().Select(fault => fault.ToString()).ToList();
        return failures.Count == 0 ? ValidateOptionsResult.Success : ValidateOptionsResult.Fail(failures);
    }

    /// <summary>Null if the value is within the range, or is not set. NaN is within no range.</summary>
    protected static SettingFault? CheckRange(string property, double? value, double least, double most)
    {
        if (value is null || (value >= least && value <= most))
            return null;
        return new(property, FormattableString.Invariant($"must be {least} to {most}, not {value}"));
    }

    /// <summary>What is wrong, the fault to mend first coming first. A null stands for a check that passed.</summary>
    protected abstract IEnumerable<SettingFault?> FindFaults(TSettings settings);
}
