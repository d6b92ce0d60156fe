using System.Collections;
using System.Security;
using PerfOps.Parsing;

namespace PerfOps.Parameters;

/// <summary>
/// Marks a parameter that takes whatever the same key takes in a file, such as a table in place of a plain text. Its
/// declared type is its usual form, which help shows. Its group's <see cref="Field"/> holds the argument.
/// </summary>
/// <param name="type">
/// The parameter's type: <see cref="string"/>, <see cref="SecureString"/>, a duration, a table or an array.
/// </param>
internal sealed class PlanDataAttribute(Type type) : DeferredArgumentAttribute
{
    protected override object CreatePlaceholder()
    {
        if (type == typeof(string))
        {
            // A mandatory parameter refuses an empty text.
            return new string(' ', 1);
        }

        if (type == typeof(IDictionary))
        {
            return new Hashtable();
        }

        return type.IsArray ? Array.CreateInstance(type.GetElementType()!, 0) : Activator.CreateInstance(type)!;
    }

    protected override object Convert(Func<Field> argument) => CreatePlaceholder();
}
