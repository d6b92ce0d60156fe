using System.Buffers;
using System.Text.RegularExpressions;
using PerfOps.Text;

namespace PerfOps.Templates;

/// <summary>
/// Turns what stands between the braces of one placeholder into a lookup. It parses once, and works out now whatever is
/// the same in every request.
/// </summary>
/// <param name="environment">Reads a variable of the environment, which may be missing if the flag is set.</param>
internal sealed partial class ExpressionCompiler(
    PlanVariables variables,
    Func<string, bool, ValueLookup> environment,
    Action<string> keepSecret
)
{
    public const string EnvironmentPrefix = "env.";

    private const string DefaultFunction = "default";

    private static readonly SearchValues<char> MarksOfCalls = SearchValues.Create("'\"(){}\r\n");

    public static bool IsOfEnvironment(string name) =>
        name.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase);

    /// <param name="isOptional">Whether it may have no value.</param>
    /// <exception cref="TemplateRenderException">It can never be filled in.</exception>
    public ValueLookup Compile(string written, bool isOptional = false)
    {
        var (name, type) = ValueTypes.Split(written);
        var shown = PlaceholderSyntax.WithoutKeys(written);
        var lookup = Untyped(name, isOptional) with { Name = shown };
        if (type is null || lookup.IsStandIn)
        {
            return lookup;
        }

        if (lookup.Constant is { } constant)
        {
            return ValueLookup.Of(shown, ValueTypes.Convert(constant, type, shown)) with { IsSecret = lookup.IsSecret };
        }

        // A column may itself be named like a variable with a type.
        var find = type == ValueTypes.Json ? lookup.FindAll ?? lookup.Find : lookup.Find;
        Func<ITemplateContext, object?> Typed(Func<ITemplateContext, object?> untyped) =>
            scope =>
                scope.Variable(written)
                ?? (untyped(scope) is { } value ? ValueTypes.Convert(value, type, shown) : null);
        return lookup with { Find = Typed(find), FindAll = lookup.FindAll is { } all ? Typed(all) : null };
    }

    private static ValueLookup Item(ValueLookup holder, ValueLookup key)
    {
        object? Find(ITemplateContext scope)
        {
            var (first, text) = (holder.Value(scope), key.Text(scope));
            if (!text.All(char.IsAsciiDigit) || !int.TryParse(text, out var index))
            {
                return (first as JsonText)?.Find(MemberPath.Of(text));
            }

            var items = first is JsonText { Text: ['[', ..] } ? ListVariables.Items(first) : holder.Items(scope);
            return index < items.Count ? items[index] : null;
        }

        return Computed($"{holder.Name}[{key.Name}]", Find, [holder, key]);
    }

    private static ValueLookup Computed(string name, Func<ITemplateContext, object?> find, ValueLookup[] inputs)
    {
        // The values that a template is checked with before the run need not suit a function.
        var needsValues = Array.Exists(inputs, input => input.Constant is null);
        return new ValueLookup(
            name,
            needsValues ? scope => scope is StandInContext standIn ? standIn.Variable(name) : find(scope) : find,
            [.. inputs.SelectMany(input => input.Variables)]
        )
        {
            IsSecret = Array.Exists(inputs, input => input.IsSecret),
        };
    }

    private ValueLookup Untyped(string name, bool isOptional)
    {
        if (IsOfEnvironment(name) && !name.Contains('{'))
        {
            return environment(name[EnvironmentPrefix.Length..], isOptional);
        }

        var variable = variables.Lookup(name);
        var first = FirstWord().Match(name).Value;
        var function = TemplateFunctions.Find(first);
        var isBuiltIn = Placeholders.Names.Contains(first, StringComparer.OrdinalIgnoreCase);
        var isCall = function is not null && (first != name || function.MinArguments == 0 || isBuiltIn);
        var computes = isCall || BeyondAName().IsMatch(name);
        if (!computes || (variables.IsDeclared(name) && !isBuiltIn))
        {
            return variable;
        }

        var mayBeName = !name.AsSpan().ContainsAny(MarksOfCalls);
        ValueLookup computed;
        try
        {
            computed = isCall && first == name ? Call(first, []) : Compile(ExpressionParser.Parse(name));
        }
        catch (TemplateRenderException)
            when (variables.IsDeclared(name) || (mayBeName && variables.IsOpen && !isBuiltIn))
        {
            return variable;
        }

        computed = Guarded(computed);

        // A variable beats a function of the same name, such as a column "date".
        return mayBeName && computed.Constant is null
            ? computed with
            {
                Find = scope => scope.Variable(name) ?? computed.Find(scope),
                FindAll = scope => variable.FindAll!(scope) ?? computed.Find(scope),
            }
            : computed;
    }

    private ValueLookup Compile(ExpressionSyntax syntax, bool isOptional = false)
    {
        switch (syntax)
        {
            case ExpressionSyntax.Literal literal:
                return ValueLookup.Of(literal.Value is string ? "'...'" : Escapes.None(literal.Value), literal.Value);
            case ExpressionSyntax.Reference reference:
                return Compile(reference.Name, isOptional);
            case ExpressionSyntax.Item item:
                return Item(Compile(item.Holder), Compile(item.Key));
            case ExpressionSyntax.Member member:
                var holder = Compile(member.Holder);
                return Computed(holder.Name, scope => (holder.Find(scope) as JsonText)?.Find(member.Path), [holder]);
            default:
                var call = (ExpressionSyntax.Call)syntax;
                return Call(call.Function, call.Arguments);
        }
    }

    private ValueLookup Call(string name, IReadOnlyList<ExpressionSyntax> written)
    {
        var function = TemplateFunctions.Find(name)
            ?? throw new TemplateRenderException(
                $"'{name}' is no function. {Suggestion.For(name, TemplateFunctions.Names).TrimEnd('.')}"
            );
        if (written.Count < function.MinArguments || written.Count > function.MaxArguments)
        {
            throw new TemplateRenderException(function.Usage);
        }

        ValueLookup[] arguments =
        [
            .. written.Select(
                (argument, index) =>
                    function.Name == DefaultFunction && index < written.Count - 1
                        ? Compile(argument, isOptional: true) with
                        {
                            Variables = [],
                        }
                        : Compile(argument)
            ),
        ];
        if (function.Name == DefaultFunction)
        {
            // The environment is known by now, so that a choice among its variables is a constant.
            arguments = [.. arguments.Where(one => one.Constant is not null || !IsOfEnvironment(one.Name))];
            arguments = arguments[0].Constant is null ? arguments : arguments[..1];
        }

        if (Array.Find(arguments, argument => argument.IsStandIn) is { } standIn)
        {
            return standIn;
        }

        if (function.TakesKey)
        {
            arguments[0] = Guarded(arguments[0] with { IsSecret = true });
        }

        var computed = Computed($"{function.Name} ...", function.Bind(arguments), arguments);
        return function.IsPure && Array.TrueForAll(arguments, argument => argument.Constant is not null)
            ? ValueLookup.Of(computed.Name, computed.Value(new StandInContext(""))) with
            {
                IsSecret = computed.IsSecret,
            }
            : computed;
    }

    /// <summary>Has each value that comes from a secret masked like that secret.</summary>
    private ValueLookup Guarded(ValueLookup lookup)
    {
        if (!lookup.IsSecret || lookup.IsStandIn)
        {
            return lookup;
        }

        if (lookup.Constant is { } constant)
        {
            keepSecret(Escapes.None(constant));
            return lookup;
        }

        var find = lookup.Find;
        return lookup with
        {
            Find = scope =>
            {
                var value = find(scope);
                scope.KeepSecret(find, value);
                return value;
            },
        };
    }

    [GeneratedRegex(@"^[^\s(]*")]
    private static partial Regex FirstWord();

    // Braces, a line break, or an index that is no plain number.
    [GeneratedRegex(@"[{}\r\n]|^[^\s\[]+(\[[0-9]+\][^\s\[]*)*\[\s*[\p{L}_('""]")]
    private static partial Regex BeyondAName();
}
